/* The curves and places of the four instances in "On the effective construction of asymmetric
 * Chudnovsky multiplication algorithms in finite fields without derivated evaluation", by Ballet,
 * Baudru, Bonnecaze and Tukumuli. core/curve/instance.h gives the notation. */
#include "curve/instance.h"
#include "support/compiler.h"

static const gfb_listed_place places_16_13[] = {
    {"Pinf", "", ""},   {"P2", "01", "0"},  {"P3", "01", "1"},  {"P4", "21", "2"},
    {"P5", "21", "3"},  {"P6", "41", "4"},  {"P7", "41", "5"},  {"P8", "81", "6"},
    {"P9", "81", "7"},  {"P10", "31", "2"}, {"P11", "31", "3"}, {"P12", "61", "4"},
    {"P13", "61", "5"}, {"P14", "c1", "6"}, {"P15", "c1", "7"}, {"P16", "b1", "2"},
    {"P17", "b1", "3"}, {"P18", "51", "4"}, {"P19", "51", "5"}, {"P20", "a1", "6"},
    {"P21", "a1", "7"}, {"P22", "71", "2"}, {"P23", "71", "3"}, {"P24", "e1", "4"},
    {"P25", "e1", "5"}, {"P26", "f1", "6"}, {"P27", "f1", "7"},
};

const gfb_instance gfb_paper_16_13 = {
    .base = 0x13,
    .curve = "y^2+y=x^5",
    .q = {"Q", "9c5e4b0bf1e6c1", "d5406a525d2dc"},
    .d1 = {"D1", "281197bc7febca1", "8c1093584b0530"},
    .d2 = {"D2", "121000000000001", "b44a451535ee60"},
    .places = places_16_13,
    .place_count = GFB_COUNT(places_16_13),
};

static const gfb_listed_place places_4_4[] = {
    {"Pinf1", "", "0"}, {"Pinf2", "", "1"}, {"P3", "01", "0"}, {"P4", "01", "1"}, {"P5", "21", "3"},
    {"P6", "21", "2"},  {"P7", "31", "2"},  {"P8", "31", "3"}, {"P9", "11", "2"},
};

const gfb_instance gfb_paper_4_4 = {
    .base = 0x7,
    .curve = "y^2+y=x/(x^3+x+1)",
    .q = {"Q", "23301", "1112"},
    .d1 = {"D1", "311111", "00221"},
    .d2 = {"D2", "210001", "21320"},
    .places = places_4_4,
    .place_count = GFB_COUNT(places_4_4),
};

static const gfb_listed_place places_4_5[] = {
    {"Pinf1", "", "0"}, {"Pinf2", "", "1"},  {"P3", "01", "0"}, {"P4", "01", "1"},
    {"P5", "21", "3"},  {"P6", "21", "2"},   {"P7", "31", "2"}, {"P8", "31", "3"},
    {"P9", "11", "2"},  {"Q2", "221", "32"},
};

const gfb_instance gfb_paper_4_5 = {
    .base = 0x7,
    .curve = "y^2+y=x/(x^3+x+1)",
    .q = {"Q", "123121", "31120"},
    .d1 = {"D1", "3120201", "320020"},
    .d2 = {"D2", "3032001", "121211"},
    .places = places_4_5,
    .place_count = GFB_COUNT(places_4_5),
};

static const gfb_listed_place places_2_5[] = {
    {"Pinf1", "", "0"}, {"Pinf2", "", "1"},  {"P3", "01", "0"},
    {"Q1", "11", "01"}, {"Q2", "111", "11"}, {"R2", "10011", "1010"},
};

const gfb_instance gfb_paper_2_5 = {
    .base = 0x3,
    .curve = "y^2+y=x/(x^3+x+1)",
    .q = {"Q", "100101", "01100"},
    .d1 = {"D1", "1100111", "101110"},
    .d2 = {"D2", "1110011", "000001"},
    .places = places_2_5,
    .place_count = GFB_COUNT(places_2_5),
};
