/* All that SNMPv3 needs of Mbed TLS 2.28 or 3.6. */
#ifndef DOT3_MBEDTLS_CONFIG_H
#define DOT3_MBEDTLS_CONFIG_H

#define MBEDTLS_AES_C
#define MBEDTLS_CIPHER_MODE_CFB
#define MBEDTLS_MD_C
#define MBEDTLS_SHA1_C
#define MBEDTLS_SHA224_C
#define MBEDTLS_SHA256_C
#define MBEDTLS_SHA384_C
#define MBEDTLS_SHA512_C

/* Tables in RAM would take 8 KB. */
#define MBEDTLS_AES_ROM_TABLES
#define MBEDTLS_AES_FEWER_TABLES

/* Unrolled, a hash is slower on a Cortex-M0+, and drives much else out of the flash cache. */
#define MBEDTLS_SHA256_SMALLER
#define MBEDTLS_SHA512_SMALLER

#endif
