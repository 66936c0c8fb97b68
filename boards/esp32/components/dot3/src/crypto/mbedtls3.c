/* Cryptography under ESP-IDF 5, which has Mbed TLS 3. */
#include "board.h"

#include "crypto/mbedtls.h"

bool dot3_board_open_crypto(dot3_crypto *crypto) {
    static dot3_mbedtls library;
    if (!dot3_mbedtls_init(&library))
        return false;
    *crypto = library.crypto;
    return true;
}
