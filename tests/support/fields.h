/* Fields that between them reach every kernel and every shape of one. */
#ifndef GFB_TESTS_FIELDS_H
#define GFB_TESTS_FIELDS_H

static const char *const kernel_fields[] = {
    "paper-16-13", "paper-4-4", "paper-4-5",    "paper-2-5", "gf(2^1)",
    "gf(2^4)",     "aes",       "rs",           "par2",      "0x1ffed",
    "gf(2^23)",    "gf(2^32)",  "gf(2^40)",     "gf(2^61)",  "gf(2^64)",
    "cmac64",      "gf(2^65)",  "gf(2^83)",     "xts",       "ghash",
    "polyval",     "cmac",      "tower32",      "tower128",  "normal(gf(2^19))",
    "b163",        "b233",      "normal(b163)", "b571",      "gf(2^127)",
    "gf(2^167)",   "gf(2^193)", "leopard16",
};

#endif
