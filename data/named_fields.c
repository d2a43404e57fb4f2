/* The named fields. docs/fields.md gives their layouts. */
#include "algebra/definition.h"
#include "field/names.h"

enum { MONTGOMERY = GFB_REVERSE_BYTES | GFB_REVERSE_BITS | GFB_TIMES_X };

/* POLYVAL is held as RFC 8452's Appendix A relates it to GHASH: reflected, and times x. */
const gfb_named gfb_named_fields[] = {
    {{"paper-16-13", "the paper's GF(16^13), on y^2+y=x^5", 52}, {0}, 0, &gfb_paper_16_13},
    {{"paper-4-4", "the paper's GF(4^4), on y^2+y=x/(x^3+x+1)", 8}, {0}, 0, &gfb_paper_4_4},
    {{"paper-4-5", "the paper's GF(4^5), on the same curve", 10}, {0}, 0, &gfb_paper_4_5},
    {{"paper-2-5", "the paper's GF(2^5), on the same curve", 5}, {0}, 0, &gfb_paper_2_5},
    {{"aes", "AES (0x11b)", 8}, {4, 3, 1}, 0, NULL},
    {{"rs", "Reed-Solomon codes in ISA-L and zfec; galois's GF(2^8) (0x11d)", 8},
     {4, 3, 2},
     0,
     NULL},
    {{"par2", "PAR 2.0 (0x1100b)", 16}, {12, 3, 1}, 0, NULL},
    {{"ghash", "GCM's bit-reflected blocks", 128}, {7, 2, 1}, GFB_REVERSE_BITS, NULL},
    {{"polyval", "RFC 8452, whose product is x*y*X^-128", 128}, {7, 2, 1}, MONTGOMERY, NULL},
    {{"xts", "XTS tweaks, little-endian", 128}, {7, 2, 1}, 0, NULL},
    {{"cmac", "CMAC's big-endian blocks", 128}, {7, 2, 1}, GFB_REVERSE_BYTES, NULL},
    {{"ocb", "OCB: the same as cmac", 128}, {7, 2, 1}, GFB_REVERSE_BYTES, NULL},
    {{"cmac64", "CMAC on big-endian blocks of 8 bytes", 64}, {4, 3, 1}, GFB_REVERSE_BYTES, NULL},
    {{"b163", "NIST curves B-163 and K-163", 163}, {7, 6, 3}, 0, NULL},
    {{"b233", "NIST curves B-233 and K-233", 233}, {74}, 0, NULL},
    {{"b283", "NIST curves B-283 and K-283", 283}, {12, 7, 5}, 0, NULL},
    {{"b409", "NIST curves B-409 and K-409", 409}, {87}, 0, NULL},
    {{"b571", "NIST curves B-571 and K-571", 571}, {10, 5, 2}, 0, NULL},
    {{"faest64", "FAEST; gf-complete's w = 64", 64}, {4, 3, 1}, 0, NULL},
    {{"faest128", "FAEST: the same as xts", 128}, {7, 2, 1}, 0, NULL},
    {{"faest192", "FAEST", 192}, {7, 2, 1}, 0, NULL},
    {{"faest256", "FAEST", 256}, {10, 5, 2}, 0, NULL},
    {{"faest384", "FAEST", 384}, {12, 3, 2}, 0, NULL},
    {{"faest576", "FAEST", 576}, {13, 4, 3}, 0, NULL},
    {{"faest768", "FAEST", 768}, {19, 17, 4}, 0, NULL},
    {{"tower8", "Binius's Fan-Paar tower", 8}, {0}, 0, NULL},
    {{"tower16", "Binius's Fan-Paar tower", 16}, {0}, 0, NULL},
    {{"tower32", "Binius's Fan-Paar tower", 32}, {0}, 0, NULL},
    {{"tower64", "Binius's Fan-Paar tower", 64}, {0}, 0, NULL},
    {{"tower128", "Binius's Fan-Paar tower", 128}, {0}, 0, NULL},
    {{NULL, NULL, 0}, {0}, 0, NULL},
};
