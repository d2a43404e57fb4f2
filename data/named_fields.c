/* The named fields. docs/fields.md gives their layouts. */
#include "algebra/definition.h"
#include "field/names.h"

enum { MONTGOMERY = GFB_REVERSE_BYTES | GFB_REVERSE_BITS | GFB_TIMES_X };

/* POLYVAL is held as RFC 8452's Appendix A relates it to GHASH: reflected, and times x. */
const gfb_named gfb_named_fields[] = {
    {{"paper-16-13", "the paper's GF(16^13), on y^2+y=x^5", 52}, .instance = &gfb_paper_16_13},
    {{"paper-4-4", "the paper's GF(4^4), on y^2+y=x/(x^3+x+1)", 8}, .instance = &gfb_paper_4_4},
    {{"paper-4-5", "the paper's GF(4^5), on the same curve", 10}, .instance = &gfb_paper_4_5},
    {{"paper-2-5", "the paper's GF(2^5), on the same curve", 5}, .instance = &gfb_paper_2_5},
    {{"aes", "AES (0x11b)", 8}, .exponents = {4, 3, 1}},
    {{"rs", "Reed-Solomon codes in ISA-L and zfec; galois's GF(2^8) (0x11d)", 8},
     .exponents = {4, 3, 2}},
    {{"par2", "PAR 2.0 (0x1100b)", 16}, .exponents = {12, 3, 1}},
    {{"leopard8", "Leopard's 8-bit codes: 0x11d, in Cantor coordinates", 8},
     {4, 3, 2},
     .cantor = true},
    {{"leopard16", "Leopard and reed-solomon-simd: 0x1002d, in Cantor coordinates", 16},
     {5, 3, 2},
     .cantor = true},
    {{"ghash", "GCM's bit-reflected blocks", 128}, {7, 2, 1}, .bit_order = GFB_REVERSE_BITS},
    {{"polyval", "RFC 8452, whose product is x*y*X^-128", 128}, {7, 2, 1}, .bit_order = MONTGOMERY},
    {{"xts", "XTS tweaks, little-endian", 128}, .exponents = {7, 2, 1}},
    {{"cmac", "CMAC's big-endian blocks", 128}, {7, 2, 1}, .bit_order = GFB_REVERSE_BYTES},
    {{"ocb", "OCB: the same as cmac", 128}, {7, 2, 1}, .bit_order = GFB_REVERSE_BYTES},
    {{"cmac64", "CMAC on big-endian blocks of 8 bytes", 64},
     {4, 3, 1},
     .bit_order = GFB_REVERSE_BYTES},
    {{"b163", "NIST curves B-163 and K-163", 163}, .exponents = {7, 6, 3}},
    {{"b233", "NIST curves B-233 and K-233", 233}, .exponents = {74}},
    {{"b283", "NIST curves B-283 and K-283", 283}, .exponents = {12, 7, 5}},
    {{"b409", "NIST curves B-409 and K-409", 409}, .exponents = {87}},
    {{"b571", "NIST curves B-571 and K-571", 571}, .exponents = {10, 5, 2}},
    {{"faest64", "FAEST; gf-complete's w = 64", 64}, .exponents = {4, 3, 1}},
    {{"faest128", "FAEST: the same as xts", 128}, .exponents = {7, 2, 1}},
    {{"faest192", "FAEST", 192}, .exponents = {7, 2, 1}},
    {{"faest256", "FAEST", 256}, .exponents = {10, 5, 2}},
    {{"faest384", "FAEST", 384}, .exponents = {12, 3, 2}},
    {{"faest576", "FAEST", 576}, .exponents = {13, 4, 3}},
    {{"faest768", "FAEST", 768}, .exponents = {19, 17, 4}},
    {.info = {"tower8", "Binius's Fan-Paar tower", 8}},
    {.info = {"tower16", "Binius's Fan-Paar tower", 16}},
    {.info = {"tower32", "Binius's Fan-Paar tower", 32}},
    {.info = {"tower64", "Binius's Fan-Paar tower", 64}},
    {.info = {"tower128", "Binius's Fan-Paar tower", 128}},
    {.info = {NULL, NULL, 0}},
};
