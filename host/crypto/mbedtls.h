/* dot3_crypto over Mbed TLS 2.28 or 3.x. It allocates only as the agent starts.
 *
 * Needs MBEDTLS_AES_C, MBEDTLS_CIPHER_MODE_CFB, MBEDTLS_MD_C and the hashes in use
 * (MBEDTLS_SHA1_C, MBEDTLS_SHA256_C, MBEDTLS_SHA512_C, and in 3.x MBEDTLS_SHA224_C and
 * MBEDTLS_SHA384_C). */
#ifndef DOT3_CRYPTO_MBEDTLS_H
#define DOT3_CRYPTO_MBEDTLS_H

#include <mbedtls/aes.h>
#include <mbedtls/md.h>

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What is worked out from a key is kept, in these lists. The key used last comes first. */
typedef struct {
    struct dot3_kept_key *hmac_keys[DOT3_AUTH_ALGORITHM_SHA384 + 1];
    struct dot3_kept_key *aes_keys;
} dot3_mbedtls;

/* For dot3_options. `library` starts zeroed. For a configuration with users it takes about 3.5 KB,
 * and up to 1.2 KB for each further user; where memory is short for that, users take turns, and a
 * change of user costs some time. An algorithm that Mbed TLS was built without authenticates
 * nobody. */
dot3_crypto dot3_mbedtls_crypto(dot3_mbedtls *library);

void dot3_mbedtls_free(dot3_mbedtls *library);

#ifdef __cplusplus
}
#endif

#endif
