/* Cryptography under ESP-IDF 5, which has Mbed TLS 3. */
#include "board.h"

#include "crypto/mbedtls.h"

static dot3_mbedtls library;

bool dot3_board_open_crypto(dot3_crypto *crypto) {
    if (!dot3_mbedtls_init(&library))
        return false;
    *crypto = library.crypto;
    return true;
}

dot3_more_crypto dot3_board_more_crypto(void) {
    return dot3_mbedtls_more(&library);
}
