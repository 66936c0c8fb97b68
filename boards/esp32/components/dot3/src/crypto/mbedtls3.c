/* Cryptography under ESP-IDF 5, which has Mbed TLS 3. */
#include "board.h"

#include "crypto/mbedtls.h"

dot3_crypto dot3_board_crypto(void) {
    static dot3_mbedtls library;
    return dot3_mbedtls_crypto(&library);
}
