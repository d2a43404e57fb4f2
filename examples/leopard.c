/* leopard K SHARD...
 * As reed_solomon, but for thousands of shards, and with the bytes of reed-solomon-simd. The shards
 * are the values of one polynomial, so the missing ones come from the additive FFT. */
#include <string.h>
#include <sys/stat.h>

#include "check.h"

static unsigned log_up(size_t count) {
    unsigned log = 0;
    while ((size_t)1 << log < count) log++;
    return log;
}

/* A file has blocks of 32 low bytes and then their 32 high bytes. The last may be shorter. */
static size_t place_in_row(size_t at, size_t length) {
    const size_t start = at / 64 * 64, half = length - start < 64 ? (length - start) / 2 : 32;
    return start + 2 * (at % 64 % half) + at % 64 / half;
}

static void transfer(const char *name, uint8_t *row, size_t length, bool writing) {
    FILE *file = fopen(name, writing ? "wbx" : "rb");
    require(file, "A shard could not be opened.");
    for (size_t at = 0; at < length; at++)
        if (writing)
            (void)putc(row[place_in_row(at, length)], file);
        else
            row[place_in_row(at, length)] = (uint8_t)getc(file);
    require(writing || (!feof(file) && getc(file) == EOF), "The shards differ in length.");
    require(!ferror(file) && fclose(file) == 0, "A shard could not be read or written.");
}

int main(int argc, char **argv) {
    const size_t data = argc > 2 ? strtoul(argv[1], NULL, 10) : 0, count = (size_t)argc - 2;
    require(data >= 1 && data < count, "Usage: leopard K SHARD..., where 1 <= K < shards");
    char **names = argv + 2;

    /* The smaller of the two groups comes first, with a power of two of the points to itself. */
    const size_t parity = count - data;
    const bool data_first = log_up(data) < log_up(parity);
    const size_t second = (size_t)1 << log_up(data_first ? data : parity);
    const size_t data_start = data_first ? 0 : second, parity_start = data_first ? second : 0;
    const unsigned log_rows = log_up(second + (data_first ? parity : data));
    gfb_field *field = NULL;
    gfb_domain *domain = NULL;
    check(gfb_field_open(&field, "leopard16", NULL));
    check(gfb_domain_open(&domain, field, NULL, log_rows));

    size_t present = 0;
    struct stat found = {0};
    for (size_t i = 0; i < count; i++) present += stat(names[i], &found) == 0;
    const size_t rows = (size_t)1 << log_rows, length = (size_t)found.st_size;
    require(present >= data, "There are too few shards.");
    require(length && length % 2 == 0, "A shard's length must be even, and not 0.");

    /* Points that pad the data hold zeros, and those that pad the parity count as lost. */
    uint8_t *x = calloc(rows, length), *lost = calloc(rows, 1);
    require(x && lost, "There is no memory.");
    memset(lost + parity_start, 1, data_first ? rows - second : second);
    for (int writing = 0; writing < 2; writing++) {
        if (writing) check(gfb_recover(domain, x, length / 2, log_rows, length / 2, lost));
        for (size_t i = 0; i < count; i++) {
            const size_t point = i < data ? data_start + i : parity_start + i - data;
            lost[point] = !exists(names[i]);
            if (lost[point] == writing) transfer(names[i], x + point * length, length, writing);
        }
    }
    free(x), free(lost);
    gfb_domain_close(domain);
    gfb_field_close(field);
    return 0;
}
