#include "io/format.h"

#include <string.h>
#include <strings.h>

bool has_extension(const char *path, const char *extension) {
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && strcasecmp(dot + 1, extension) == 0;
}

format format_of(const char *path) {
    static const char *const texts[] = {"txt", "csv", "tsv", "hex"};
    for (size_t i = 0; i < COUNT(texts); i++)
        if (has_extension(path, texts[i])) return FORMAT_TEXT;
    if (has_extension(path, "npy")) return FORMAT_NPY;
    return has_extension(path, "bin") || has_extension(path, "raw") ? FORMAT_RAW : FORMAT_UNKNOWN;
}

const char *foreign_format(const char *path, const uint8_t *head, size_t length) {
    static const struct {
        const char *name, *magic, *extensions[5];
    } known[] = {
        {"a zip archive (npz, xlsx)", "PK\3\4", {"npz", "zip", "xlsx", "ods", "pt"}},
        {"a gzip file", "\x1f\x8b\x08", {"gz", "tgz"}},
        {"a bzip2 file", "BZh91AY", {"bz2"}},
        {"an xz file",
         "\xfd"
         "7zXZ",
         {"xz"}},
        {"a Zstandard file", "\x28\xb5\x2f\xfd", {"zst"}},
        {"an HDF5 file", "\x89HDF\r\n", {"h5", "hdf5"}},
        {"a MATLAB file", "MATLAB ", {"mat"}},
        {"an Octave file", "# Created by Octave", {0}},
        {"an Octave file", "Octave-1-", {0}},
        {"an SQLite database", "SQLite format 3", {0}},
        {"an R data file", "RDX3\n", {"rds", "rdata", "rda"}},
        {"a Parquet file", "PAR1\x15", {"parquet"}},
        {"an Arrow file", "ARROW1", {"arrow", "feather"}},
        {"an Excel file", "\xd0\xcf\x11\xe0", {"xls"}},
        {"a Python pickle", "\x80\x04\x95", {"pkl", "pickle", "sobj", "pth"}},
        {"a Python pickle", "\x80\x05\x95", {0}},
        {"a Matrix Market file", "%%MatrixMarket", {"mtx"}},
        {"a safetensors file", NULL, {"safetensors"}},
        {"a JSON file", NULL, {"json"}},
    };
    for (size_t i = 0; i < COUNT(known); i++) {
        const char *magic = known[i].magic;
        if (magic && length >= strlen(magic) && memcmp(head, magic, strlen(magic)) == 0)
            return known[i].name;
        for (size_t e = 0; e < COUNT(known[i].extensions) && known[i].extensions[e]; e++)
            if (has_extension(path, known[i].extensions[e])) return known[i].name;
    }
    return NULL;
}
