/* Rate against size, on logarithmic axes. */
#include <math.h>

#include "bench/results.h"

enum { LEFT = 70, RIGHT = 560, TOP = 50, BOTTOM = 400, WIDTH = 860, LEGEND_STEP = 17 };

typedef struct axes {
    double least_size, most_size; /* logarithms */
    int lowest, highest;          /* decades of items a second */
} axes;

static void write_text(FILE *file, double x, double y, const char *anchor, const char *text) {
    (void)fprintf(file, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">", x, y, anchor);
    for (; *text; text++)
        if (*text == '<' || *text == '>' || *text == '&')
            (void)fprintf(file, "&#%d;", *text);
        else
            (void)fputc(*text < ' ' || *text > '~' ? '?' : *text, file);
    (void)fputs("</text>\n", file);
}

static axes axes_of(const results *found) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t i = 0; i < found->contender_count * found->size_count; i++) {
        const double seconds =
            found->contenders[i / found->size_count].seconds[i % found->size_count];
        if (seconds > 0) low = fmin(low, -log10(seconds)), high = fmax(high, -log10(seconds));
    }
    if (low > high) low = high = 6;
    return (axes){log10((double)found->sizes[0]) - 0.1,
                  log10((double)found->sizes[found->size_count - 1]) + 0.1, (int)floor(low),
                  (int)floor(high) + 1};
}

static double x_of(const axes *scale, size_t size) {
    return (double)LEFT + ((double)RIGHT - (double)LEFT) *
                              (log10((double)size) - scale->least_size) /
                              (scale->most_size - scale->least_size);
}

static double y_of(const axes *scale, double decades) {
    return (double)BOTTOM - ((double)BOTTOM - (double)TOP) * (decades - scale->lowest) /
                                (scale->highest - scale->lowest);
}

static void write_grid(FILE *file, const results *found, const axes *scale) {
    char text[160];
    (void)snprintf(text, sizeof text, "%s in %.60s: million %ss a second", found->operation,
                   found->field->name, found->item_name);
    write_text(file, LEFT, TOP - 20, "start", text);
    write_text(file, 0.5 * (LEFT + RIGHT), BOTTOM + 40, "middle", found->size_name);
    for (int decade = scale->lowest; decade <= scale->highest; decade++) {
        (void)fprintf(file, "<path d=\"M%d %.0fH%d\" stroke=\"#ddd\"/>\n", LEFT,
                      y_of(scale, decade), RIGHT);
        (void)snprintf(text, sizeof text, "%g", pow(10, decade - 6));
        write_text(file, LEFT - 8, y_of(scale, decade) + 4, "end", text);
    }
    for (size_t i = 0; i < found->size_count; i++) {
        (void)snprintf(text, sizeof text, "%zu", found->sizes[i]);
        write_text(file, x_of(scale, found->sizes[i]), BOTTOM + 18, "middle", text);
    }
}

/* The colour tells the back end, and the dashes the method. */
static void write_line(FILE *file, const results *found, const axes *scale, const contender *one,
                       size_t colour, int legend_y) {
    static const char *const colours[] = {"#777",    "#0072b2", "#009e73", "#e69f00",
                                          "#cc79a7", "#d55e00", "#000"};
    const char *dashes = one->method[0] == 'c'   ? "7 3"
                         : one->method[0] == 'd' ? "2 3"
                                                 : "none",
               *ink = colours[colour % COUNT(colours)];
    (void)fprintf(file,
                  "<path fill=\"none\" stroke-width=\"2\" stroke=\"%s\" stroke-dasharray=\"%s\" "
                  "d=\"M%d %dh28",
                  ink, dashes, RIGHT + 20, legend_y - 4);
    for (size_t i = 0; i < found->size_count && one->seconds[i] > 0; i++)
        (void)fprintf(file, "%c%.1f %.1f", i ? 'L' : 'M', x_of(scale, found->sizes[i]),
                      y_of(scale, -log10(one->seconds[i])));
    (void)fputs("\"/>\n", file);
    for (size_t i = 0; i < found->size_count && one->seconds[i] > 0; i++)
        (void)fprintf(file, "<circle r=\"2.5\" fill=\"%s\" cx=\"%.1f\" cy=\"%.1f\"/>\n", ink,
                      x_of(scale, found->sizes[i]), y_of(scale, -log10(one->seconds[i])));
    write_text(file, RIGHT + 56, legend_y, "start", one->label);
}

bool write_svg(sink *out, const results *found) {
    const axes scale = axes_of(found);
    (void)fprintf(out->file,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" "
                  "font-family=\"sans-serif\" font-size=\"12\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  WIDTH, BOTTOM + 60);
    write_grid(out->file, found, &scale);
    int legend_y = TOP;
    for (size_t i = 0, colour = 0; i < found->contender_count; i++) {
        const contender *one = &found->contenders[i];
        colour += i && (one->backend != one[-1].backend || one->where != one[-1].where);
        if (one->seconds[0] > 0)
            write_line(out->file, found, &scale, one, colour, legend_y), legend_y += LEGEND_STEP;
    }
    return sink_write(out, "</svg>\n", 7);
}
