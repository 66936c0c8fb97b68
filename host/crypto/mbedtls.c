#include "mbedtls.h"

#include <string.h>

#define AES_KEY_BITS 128
#define FEEDBACK_BYTES 16

static const mbedtls_md_type_t hashes[] = {
    [DOT3_AUTH_ALGORITHM_NONE] = MBEDTLS_MD_NONE,
    [DOT3_AUTH_ALGORITHM_SHA1] = MBEDTLS_MD_SHA1,
    [DOT3_AUTH_ALGORITHM_SHA256] = MBEDTLS_MD_SHA256,
    [DOT3_AUTH_ALGORITHM_SHA512] = MBEDTLS_MD_SHA512,
};
#define HASH_COUNT (sizeof hashes / sizeof hashes[0])

static bool hmac(void *context, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest) {
    dot3_mbedtls *library = context;
    const mbedtls_md_info_t *hash =
        algorithm < HASH_COUNT ? mbedtls_md_info_from_type(hashes[algorithm]) : NULL;
    if (!hash)
        return false;
    mbedtls_md_context_t *state = &library->hmac[algorithm];
    return mbedtls_md_hmac_starts(state, key, mbedtls_md_get_size(hash)) == 0 &&
           mbedtls_md_hmac_update(state, data, length) == 0 &&
           mbedtls_md_hmac_finish(state, digest) == 0;
}

static bool aes128_cfb(void *context, bool encrypt, const uint8_t *key, const uint8_t *iv,
                       uint8_t *data, size_t length) {
    dot3_mbedtls *library = context;
    int mode = encrypt ? MBEDTLS_AES_ENCRYPT : MBEDTLS_AES_DECRYPT;
    size_t offset = 0;
    uint8_t feedback[FEEDBACK_BYTES];
    memcpy(feedback, iv, sizeof feedback);
    /* CFB runs the cipher forwards in both directions. */
    return mbedtls_aes_setkey_enc(&library->aes, key, AES_KEY_BITS) == 0 &&
           mbedtls_aes_crypt_cfb128(&library->aes, mode, length, &offset, feedback, data, data) ==
               0;
}

bool dot3_mbedtls_init(dot3_mbedtls *library) {
    const int with_hmac = 1;
    library->crypto = (dot3_crypto){.context = library, .hmac = hmac, .aes128_cfb = aes128_cfb};
    mbedtls_aes_init(&library->aes);
    bool ready = true;
    for (size_t at = 0; at < HASH_COUNT; at++) {
        const mbedtls_md_info_t *hash = mbedtls_md_info_from_type(hashes[at]);
        mbedtls_md_init(&library->hmac[at]);
        if (hash && mbedtls_md_setup(&library->hmac[at], hash, with_hmac) != 0)
            ready = false;
    }
    if (!ready)
        dot3_mbedtls_free(library);
    return ready;
}

void dot3_mbedtls_free(dot3_mbedtls *library) {
    mbedtls_aes_free(&library->aes);
    for (size_t at = 0; at < HASH_COUNT; at++)
        mbedtls_md_free(&library->hmac[at]);
}
