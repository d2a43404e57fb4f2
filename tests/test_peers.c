/* Parity bytes against ISA-L, and an AES-GCM tag against OpenSSL. */
#include <isa-l/erasure_code.h>
#include <openssl/evp.h>

#include "support/harness.h"

TEST(parity_bytes_equal_those_of_isal) {
    enum { DATA = 10, PARITY = 4, LENGTH = 1000 };
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    uint8_t matrix[DATA + PARITY][DATA], tables[32 * DATA * PARITY], shards[DATA + PARITY][LENGTH],
        ours[PARITY][LENGTH];
    uint8_t *pointers[DATA + PARITY];
    for (size_t i = 0; i < DATA + PARITY; i++) pointers[i] = shards[i];
    for (size_t i = 0; i < (size_t)DATA * LENGTH; i++)
        shards[i / LENGTH][i % LENGTH] = (uint8_t)random_word();
    gf_gen_cauchy1_matrix(&matrix[0][0], DATA + PARITY, DATA);
    ec_init_tables(DATA, PARITY, matrix[DATA], tables);
    ec_encode_data(LENGTH, DATA, PARITY, tables, pointers, pointers + DATA);
    for (size_t m = 0; m < COUNT(methods); m++) {
        gfb_field *field = open_field("rs", methods[m]);
        assert_ok(gfb_matmul(field, ours, LENGTH, matrix[DATA], DATA, shards, LENGTH, PARITY, DATA,
                             LENGTH));
        assert_memory_equal(ours, shards[DATA], sizeof ours);
        gfb_prepared *code = NULL;
        memset(ours, 0, sizeof ours);
        assert_ok(gfb_prepare(field, &code, matrix[DATA], DATA, PARITY, DATA));
        assert_ok(gfb_matmul_rows(code, (void *[]){ours[0], ours[1], ours[2], ours[3]},
                                  (const void *const *)pointers, LENGTH, GFB_OVERWRITE));
        assert_memory_equal(ours, shards[DATA], sizeof ours);
        gfb_prepared_free(code);
        gfb_field_close(field);
    }
}

static EVP_CIPHER_CTX *encrypt(const EVP_CIPHER *cipher, const uint8_t *key, const uint8_t *nonce,
                               uint8_t *data, int length) {
    EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
    assert_true(EVP_EncryptInit_ex(context, cipher, NULL, key, nonce));
    assert_true(EVP_EncryptUpdate(context, data, &length, data, length));
    return context;
}

/* The tag is GHASH of the padded ciphertext and its length in bits, plus the first counter block.
 */
TEST(a_gcm_tag_equals_that_of_openssl) {
    enum { LENGTH = 5003, BLOCKS = LENGTH / 16 + 2 };
    uint8_t key[16], masks[2][16] = {{0}}, message[BLOCKS * 16] = {0}, tag[16], state[16] = {0};
    for (size_t i = 0; i < 16; i++)
        key[i] = (uint8_t)random_word(), masks[1][i] = i < 12 ? (uint8_t)random_word() : i == 15;
    for (size_t i = 0; i < LENGTH; i++) message[i] = (uint8_t)random_word();
    EVP_CIPHER_CTX *gcm = encrypt(EVP_aes_128_gcm(), key, masks[1], message, LENGTH);
    assert_true(EVP_EncryptFinal_ex(gcm, tag, &(int){0}));
    assert_true(EVP_CIPHER_CTX_ctrl(gcm, EVP_CTRL_GCM_GET_TAG, 16, tag));
    EVP_CIPHER_CTX_free(gcm);
    EVP_CIPHER_CTX_free(encrypt(EVP_aes_128_ecb(), key, NULL, &masks[0][0], 32));
    message[sizeof message - 2] = (uint8_t)(8 * LENGTH >> 8);
    message[sizeof message - 1] = (uint8_t)(8 * LENGTH);

    gfb_field *field = open_field("ghash", NULL);
    assert_ok(gfb_horner(field, state, message, masks[0], BLOCKS));
    assert_ok(gfb_add(field, state, state, masks[1], 1));
    assert_memory_equal(state, tag, 16);
    gfb_hasher *hasher = NULL;
    assert_ok(gfb_hasher_open(&hasher, field, masks[0]));
    assert_ok(gfb_hash(hasher, memset(state, 0, 16), message, BLOCKS));
    assert_ok(gfb_add(field, state, state, masks[1], 1));
    assert_memory_equal(state, tag, 16);
    gfb_hasher_close(hasher);
    gfb_field_close(field);
}

RUN_TESTS(CASE(parity_bytes_equal_those_of_isal), CASE(a_gcm_tag_equals_that_of_openssl))
