/* reed_solomon K SHARD...
 * The first K files are data, and the rest parity. Writes whichever are missing, from any K that
 * are there: so it encodes if only the data exists, and otherwise repairs. The matrix is that of
 * ISA-L's gf_gen_cauchy1_matrix(), so each can decode the other's shards. */
#include "check.h"

enum { MOST = 256, BLOCK = 1 << 16 };

typedef struct shards {
    size_t count;
    uint8_t rows[MOST][MOST]; /* how each shard is made from the data */
    FILE *files[MOST];
    void *buffers[MOST];
} shards;

static gfb_field *field;
static shards kept, missing;

static void add_shard(shards *list, FILE *file, size_t index, size_t data) {
    uint8_t *row = list->rows[list->count];
    for (size_t j = 0; j < data; j++) row[j] = (uint8_t)(index < data ? index == j : index ^ j);
    check(gfb_inv(field, row, row, data));
    require((list->files[list->count] = file) != NULL, "A shard could not be opened.");
    require((list->buffers[list->count++] = malloc(BLOCK)) != NULL, "There is no memory.");
}

/* kept = K·data and missing = M·data, so missing = M·K⁻¹·kept. */
static gfb_prepared *new_code(size_t data) {
    static uint8_t matrix[MOST][MOST];
    gfb_prepared *code = NULL;
    check(gfb_solve(field, kept.rows, MOST, kept.rows, MOST, NULL, 0, data, data));
    check(gfb_matmul(field, matrix, MOST, missing.rows, MOST, kept.rows, MOST, missing.count, data,
                     data));
    check(gfb_prepare(field, &code, matrix, MOST, missing.count, data));
    return code;
}

static void close_all(const shards *list) {
    for (size_t i = 0; i < list->count; i++) {
        require(!ferror(list->files[i]) && fclose(list->files[i]) == 0,
                "A shard could not be read or written.");
        free(list->buffers[i]);
    }
}

int main(int argc, char **argv) {
    const size_t data = argc > 2 ? strtoul(argv[1], NULL, 10) : 0, count = (size_t)argc - 2;
    require(data >= 1 && data <= count && count <= MOST,
            "Usage: reed_solomon K SHARD..., where 1 <= K <= shards <= 256");
    char **names = argv + 2;
    check(gfb_field_open(&field, "rs", NULL));
    for (size_t i = 0; i < count && kept.count < data; i++)
        if (exists(names[i])) add_shard(&kept, fopen(names[i], "rb"), i, data);
    require(kept.count == data, "There are too few shards.");
    for (size_t i = 0; i < count; i++)
        if (!exists(names[i])) add_shard(&missing, fopen(names[i], "wbx"), i, data);

    gfb_prepared *code = new_code(data);
    for (size_t length = BLOCK; length == BLOCK;) {
        length = fread(kept.buffers[0], 1, BLOCK, kept.files[0]);
        for (size_t i = 1; i < data; i++)
            require(fread(kept.buffers[i], 1, BLOCK, kept.files[i]) == length,
                    "The shards differ in length.");
        check(gfb_matmul_rows(code, missing.buffers, (const void *const *)kept.buffers, length,
                              GFB_OVERWRITE));
        for (size_t i = 0; i < missing.count; i++)
            require(fwrite(missing.buffers[i], 1, length, missing.files[i]) == length,
                    "A shard could not be written.");
    }
    close_all(&kept), close_all(&missing);
    gfb_prepared_free(code);
    gfb_field_close(field);
    return 0;
}
