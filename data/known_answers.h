/* A known product in each kind of named field, as bytes in memory order. Their sources are in
 * tests/fixtures, which holds these and more. */
#ifndef GFB_DATA_KNOWN_ANSWERS_H
#define GFB_DATA_KNOWN_ANSWERS_H

typedef struct known_answer {
    const char *field, *x, *y, *z;
} known_answer;

static const known_answer known_answers[] = {
    {"paper-16-13", "2001021000000200", "2001020000000000", "5268e58a45510200"},
    {"paper-4-5", "1802", "1802", "fd00"},
    {"paper-2-5", "0b", "0b", "17"},
    {"aes", "57", "83", "c1"},
    {"rs", "17", "2d", "29"},
    {"par2", "0080", "0200", "0b10"},
    {"ghash", "0388dace60b6a392f328c2b971b2fe78", "66e94bd4ef8a2c3b884cfa59ca342b2e",
     "5e2ec746917062882c85b0685353deb7"},
    {"polyval", "66e94bd4ef8a2c3b884cfa59ca342b2e", "ff000000000000000000000000000000",
     "ebe563401e7e91ea3ad6426b8140c394"},
    {"xts", "5d47535d726f74636556747365545b7b", "5d6e6f726575475b2979616853286948",
     "d2063532da104e7e2ed15e9aa0290204"},
    {"b163", "363e34e8374699d4681199a07ed5a28662a1ebf003000000",
     "f12473790c5c1cb145d5cda24f09a0716cbc1fd500000000",
     "049b711aeeb8dd461e045ab430f0092ee47e80aa07000000"},
    {"b233", "8b55fd7173ebf8f8368b1f39bc65ef5f75bbf13921bb1383accbdfc9fa000000",
     "5210f8017e6f7136caa767f8ef0b8abfbe2885e57806350319a4086a00010000",
     "19838252b37e0cba7d5d8e3e1dd94f7dcb69c928f317cb2e07a3d6c601000000"},
    {"faest192", "bb0bc7c505d628128bcb153f9fd579d6f749d3924aaed041",
     "bfd71871ef12d886dea604ee05d094e1320f3a72e1acad5b",
     "a4d96d04ae6179164ce207eeb671a15413addd0eb9c7d811"},
    {"faest256", "02ad845bc62b601a8e90f8aff95539e1bd4df46d7d5285e76d55e1923a3006e8",
     "461cf4c4188e77f1aab98bc87645c101b9bf91acd0f405a2e6b1796742513b46",
     "f19fb71eae66971dc6d87429e8ac33abbcf148c2c95c7f46fda5536a820bceaf"},
    {"tower8", "1b", "a8", "09"},
    {"tower16", "a848", "a4f8", "5636"},
    {"tower32", "a7b70f8b", "26b5c90c", "47a39516"},
    {"tower64", "ef1c831091614dc8", "4fa1000000000000", "95f59e6b6d086535"},
    {"tower128", "07c66d8f62bb11a78abbc0ddf2355011", "b429bf79967d2e8b210b47954d84fd03",
     "2c8871709cba7a320a9ccfeef8a096a0"},
};

#endif
