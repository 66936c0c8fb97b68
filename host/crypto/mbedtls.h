/* dot3_crypto over Mbed TLS 2.28 or 3.x. It allocates nothing after init.
 *
 * Needs MBEDTLS_AES_C, MBEDTLS_CIPHER_MODE_CFB, MBEDTLS_MD_C and the hashes in use
 * (MBEDTLS_SHA1_C, MBEDTLS_SHA256_C, MBEDTLS_SHA512_C). */
#ifndef DOT3_CRYPTO_MBEDTLS_H
#define DOT3_CRYPTO_MBEDTLS_H

#include <mbedtls/aes.h>
#include <mbedtls/md.h>

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    dot3_crypto crypto; /* for dot3_options */
    mbedtls_md_context_t hmac[DOT3_AUTH_ALGORITHM_SHA512 + 1];
    mbedtls_aes_context aes;
} dot3_mbedtls;

/* Makes Mbed TLS's allocations, about 1 KB. False when memory is short. An algorithm that Mbed TLS
 * was built without authenticates nobody. */
bool dot3_mbedtls_init(dot3_mbedtls *library);
void dot3_mbedtls_free(dot3_mbedtls *library);

#ifdef __cplusplus
}
#endif

#endif
