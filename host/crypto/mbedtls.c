#include "mbedtls.h"

#include <limits.h>
#include <mbedtls/platform_util.h>
#include <stdlib.h>
#include <string.h>

#include "../agent/config_records.h"

/* A copy of a hash in hardware, as on an ESP32, goes on in software, which loses more than it
 * saves. */
#if defined(MBEDTLS_SHA1_ALT) || defined(MBEDTLS_SHA256_ALT) || defined(MBEDTLS_SHA512_ALT)
#define COPIES_HASHES false
#else
#define COPIES_HASHES true
#endif

typedef struct dot3_kept_key kept_key;
struct dot3_kept_key {
    kept_key *next;
    bool ready; /* what follows this struct was worked out from `bytes` */
    uint8_t length;
    uint8_t bytes[DOT3_KEY_BYTES_LONGEST_HASH];
};

/* Mbed TLS can copy the hash that has taken the inner pad, but not the one of the outer pad. */
typedef struct {
    kept_key key;
    mbedtls_md_context_t hmac;
    mbedtls_md_context_t after_pad;
} hmac_key;

typedef struct {
    kept_key key;
    mbedtls_aes_context schedule;
} aes_key;

static const mbedtls_md_type_t hashes[] = {
    [DOT3_AUTH_ALGORITHM_NONE] = MBEDTLS_MD_NONE,
    [DOT3_AUTH_ALGORITHM_SHA1] = MBEDTLS_MD_SHA1,
    [DOT3_AUTH_ALGORITHM_SHA256] = MBEDTLS_MD_SHA256,
    [DOT3_AUTH_ALGORITHM_SHA512] = MBEDTLS_MD_SHA512,
    [DOT3_AUTH_ALGORITHM_SHA224] = MBEDTLS_MD_SHA224,
    [DOT3_AUTH_ALGORITHM_SHA384] = MBEDTLS_MD_SHA384,
};
#define HASH_COUNT (sizeof hashes / sizeof hashes[0])

static const mbedtls_md_info_t *hash_of(uint32_t algorithm) {
    return algorithm < HASH_COUNT ? mbedtls_md_info_from_type(hashes[algorithm]) : NULL;
}

static bool holds(const kept_key *key, const uint8_t *bytes, size_t length) {
    return key->length == length && memcmp(key->bytes, bytes, length) == 0;
}

/* Moves a key to the front of its list. A new one replaces the last, and is not ready. */
static kept_key *take_key(kept_key **list, const uint8_t *bytes, size_t length) {
    kept_key **link = list;
    while ((*link)->next && !holds(*link, bytes, length))
        link = &(*link)->next;
    kept_key *key = *link;
    if (!holds(key, bytes, length)) {
        key->length = (uint8_t)length;
        memcpy(key->bytes, bytes, length);
        key->ready = false;
    }
    *link = key->next;
    key->next = *list;
    *list = key;
    return key;
}

static bool start_hmac(hmac_key *kept, size_t key_bytes) {
    if (kept->key.ready)
        return mbedtls_md_clone(&kept->hmac, &kept->after_pad) == 0;
    if (mbedtls_md_hmac_starts(&kept->hmac, kept->key.bytes, key_bytes) != 0)
        return false;
    kept->key.ready = COPIES_HASHES && mbedtls_md_clone(&kept->after_pad, &kept->hmac) == 0;
    return true;
}

static bool hmac(void *context, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest) {
    dot3_mbedtls *library = context;
    const mbedtls_md_info_t *hash = hash_of(algorithm);
    if (!hash || !library->hmac_keys[algorithm])
        return false;
    const size_t key_bytes = mbedtls_md_get_size(hash);
    hmac_key *kept = (hmac_key *)take_key(&library->hmac_keys[algorithm], key, key_bytes);
    return start_hmac(kept, key_bytes) && mbedtls_md_hmac_update(&kept->hmac, data, length) == 0 &&
           mbedtls_md_hmac_finish(&kept->hmac, digest) == 0;
}

static bool plain_hash(void *context, uint32_t algorithm, const uint8_t *data, size_t length,
                       uint8_t *digest) {
    (void)context;
    const mbedtls_md_info_t *hash = hash_of(algorithm);
    return hash && mbedtls_md(hash, data, length, digest) == 0;
}

static bool aes_cfb(void *context, bool encrypt, const uint8_t *key, size_t key_bytes,
                    const uint8_t *iv, uint8_t *data, size_t length) {
    dot3_mbedtls *library = context;
    if (!library->aes_keys)
        return false;
    aes_key *kept = (aes_key *)take_key(&library->aes_keys, key, key_bytes);
    /* CFB runs the cipher forwards in both directions. */
    if (!kept->key.ready)
        kept->key.ready =
            mbedtls_aes_setkey_enc(&kept->schedule, key, CHAR_BIT * (unsigned)key_bytes) == 0;
    const int mode = encrypt ? MBEDTLS_AES_ENCRYPT : MBEDTLS_AES_DECRYPT;
    size_t offset = 0;
    uint8_t feedback[DOT3_AES_BLOCK_BYTES];
    memcpy(feedback, iv, sizeof feedback);
    return kept->key.ready && mbedtls_aes_crypt_cfb128(&kept->schedule, mode, length, &offset,
                                                       feedback, data, data) == 0;
}

static void free_hmac_key(hmac_key *kept) {
    mbedtls_md_free(&kept->hmac);
    mbedtls_md_free(&kept->after_pad);
    mbedtls_platform_zeroize(kept, sizeof *kept);
    free(kept);
}

static bool add_hmac_key(dot3_mbedtls *library, uint32_t algorithm) {
    const int with_hmac = 1, without_hmac = 0;
    const mbedtls_md_info_t *hash = hash_of(algorithm);
    if (!hash)
        return true;
    hmac_key *kept = calloc(1, sizeof *kept);
    if (!kept)
        return false;
    mbedtls_md_init(&kept->hmac);
    mbedtls_md_init(&kept->after_pad);
    if (mbedtls_md_setup(&kept->hmac, hash, with_hmac) != 0 ||
        (COPIES_HASHES && mbedtls_md_setup(&kept->after_pad, hash, without_hmac) != 0)) {
        free_hmac_key(kept);
        return false;
    }
    kept->key.next = library->hmac_keys[algorithm];
    library->hmac_keys[algorithm] = &kept->key;
    return true;
}

static bool add_aes_key(dot3_mbedtls *library) {
    aes_key *kept = calloc(1, sizeof *kept);
    if (!kept)
        return false;
    mbedtls_aes_init(&kept->schedule);
    kept->key.next = library->aes_keys;
    library->aes_keys = &kept->key;
    return true;
}

static bool add_one_key_of_each(dot3_mbedtls *library) {
    bool ready = add_aes_key(library);
    for (uint32_t algorithm = 0; ready && algorithm < HASH_COUNT; algorithm++)
        ready = add_hmac_key(library, algorithm);
    if (!ready)
        dot3_mbedtls_free(library);
    return ready;
}

static void add_further_keys(dot3_mbedtls *library, const uint8_t *image, size_t length) {
    /* The first user of each algorithm has its room already. */
    bool hash_is_taken[HASH_COUNT] = {false};
    bool aes_is_taken = false;
    const dot3_principal_record *user =
        dot3_config_find(image, length, DOT3_RECORD_KIND_USER, sizeof *user);
    for (; user; user = dot3_config_next(image, user, sizeof *user)) {
        if (user->auth < HASH_COUNT) {
            if (hash_is_taken[user->auth])
                add_hmac_key(library, user->auth);
            hash_is_taken[user->auth] = true;
        }
        if (user->priv != DOT3_PRIV_ALGORITHM_NONE) {
            if (aes_is_taken)
                add_aes_key(library);
            aes_is_taken = true;
        }
    }
}

static bool open_for(void *context, const uint8_t *config, size_t length) {
    dot3_mbedtls *library = context;
    dot3_mbedtls_free(library);
    if (!dot3_config_find(config, length, DOT3_RECORD_KIND_USER, 0))
        return true;
    if (!add_one_key_of_each(library))
        return false;
    add_further_keys(library, config, length);
    return true;
}

dot3_crypto dot3_mbedtls_crypto(dot3_mbedtls *library) {
    return (dot3_crypto){
        .context = library, .open = open_for, .hash = plain_hash, .hmac = hmac, .aes_cfb = aes_cfb};
}

void dot3_mbedtls_free(dot3_mbedtls *library) {
    while (library->aes_keys) {
        aes_key *kept = (aes_key *)library->aes_keys;
        library->aes_keys = kept->key.next;
        mbedtls_aes_free(&kept->schedule);
        mbedtls_platform_zeroize(kept, sizeof *kept);
        free(kept);
    }
    for (size_t algorithm = 0; algorithm < HASH_COUNT; algorithm++) {
        while (library->hmac_keys[algorithm]) {
            hmac_key *kept = (hmac_key *)library->hmac_keys[algorithm];
            library->hmac_keys[algorithm] = kept->key.next;
            free_hmac_key(kept);
        }
    }
}
