#include "field/options.h"

#include "support/host.h"
#include "support/text.h"
#include "support/validate.h"

/* One option, and where it came from. */
typedef struct choice {
    const char *text; /* NULL: the default */
    const char *source;
} choice;

static choice choose(const char *given, const char *variable) {
    const bool asked = given && !gfb_text_is(given, "");
    const char *text = asked ? given : gfb_environment(variable);
    if (text && gfb_text_is(text, "")) text = NULL;
    return (choice){text, asked ? "" : variable};
}

/* Printf arguments for "%s%s", which name an environment variable. */
#define FROM(chosen) (*(chosen).source ? " from " : ""), (chosen).source

void gfb_backend_fastest(gfb_backend *backend) {
    gfb_backend next;
    for (size_t index = 0; gfb_backend_find(&next, index); index++) *backend = next;
}

const char *gfb_available_backend(size_t index) {
    gfb_backend backend;
    return gfb_backend_find(&backend, index) ? backend.name : NULL;
}

/* "cuda", or "cuda:" and the index of a device. */
static gfb_status settle_device(gfb_settings *settings, choice chosen, gfb_scanner after_name) {
    uint32_t index = 0;
    if ((gfb_scan_accept(&after_name, ":") && gfb_scan_number(&after_name, &index) != GFB_OK) ||
        gfb_scan_peek(&after_name))
        return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                        "The back end \"%.32s\"%s%s is not known. Choose a GPU as cuda, or as "
                        "cuda:0, cuda:1 and so on.",
                        chosen.text, FROM(chosen));
    settings->on_device = gfb_backend_find(&settings->backend, 0);
    settings->device_index = index;
    return GFB_OK;
}

static gfb_status settle_backend(gfb_settings *settings, choice chosen) {
    gfb_backend *backend = &settings->backend;
    if (!chosen.text || gfb_text_is(chosen.text, "auto")) {
        gfb_backend_fastest(backend);
        return GFB_OK;
    }
    gfb_scanner scanner = {"back end", chosen.text, chosen.text};
    if (gfb_scan_accept(&scanner, "cuda")) return settle_device(settings, chosen, scanner);
    char available[128] = "auto";
    for (size_t index = 0; gfb_backend_find(backend, index); index++) {
        if (gfb_text_is(chosen.text, backend->name)) return GFB_OK;
        strncat(available, ", ", sizeof available - strlen(available) - 1);
        strncat(available, backend->name, sizeof available - strlen(available) - 1);
    }
    const char *requirements = gfb_backend_requirements(chosen.text);
    if (requirements)
        return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                        "The back end \"%.32s\"%s%s needs %s. This machine has: %s.", chosen.text,
                        FROM(chosen), requirements, available);
    return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                    "The back end \"%.32s\"%s%s is not known. This machine has: %s.", chosen.text,
                    FROM(chosen), available);
}

const char *gfb_method_name(gfb_method method) {
    static const char *const names[] = {"auto", "chudnovsky", "direct"};
    return names[method];
}

static gfb_status settle_method(gfb_method *method, choice chosen) {
    for (*method = GFB_AUTO; *method <= GFB_DIRECT; ++*method)
        if (!chosen.text || gfb_text_is(chosen.text, gfb_method_name(*method))) return GFB_OK;
    return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                    "The method \"%.32s\"%s%s is not known; choose auto, chudnovsky or direct.",
                    chosen.text, FROM(chosen));
}

static gfb_status settle_threads(unsigned *threads, unsigned given) {
    const char *text = given ? NULL : choose(NULL, "GFB_THREADS").text;
    uint32_t count = given ? given : 1;
    bool all = given == GFB_ALL_THREADS;
    if (text) {
        gfb_scanner scanner = {"variable GFB_THREADS", text, text};
        all = gfb_text_is(text, "all") || gfb_text_is(text, "auto");
        if (!all &&
            (gfb_scan_number(&scanner, &count) != GFB_OK || gfb_scan_peek(&scanner) || !count))
            return GFB_FAIL(GFB_ERR_ARGUMENT,
                            "GFB_THREADS is \"%.32s\"; it must be a number from 1, or \"all\".",
                            text);
    }
    *threads = all ? gfb_cpu_count() : count;
    if (*threads <= GFB_MAX_THREADS) return GFB_OK;
    return GFB_FAIL(GFB_ERR_LIMIT, "%s asks for more threads than the limit of %d.",
                    text ? "GFB_THREADS" : "The threads option", GFB_MAX_THREADS);
}

gfb_status gfb_settle_options(gfb_settings *settings, const gfb_options *options) {
    gfb_options ours;
    GFB_TRY(gfb_read_growable(&ours, sizeof ours, offsetof(gfb_options, threads) + sizeof(unsigned),
                              options, "gfb_options"));
    GFB_TRY(settle_backend(settings, choose(ours.backend, "GFB_BACKEND")));
    GFB_TRY(settle_method(&settings->method, choose(ours.method, "GFB_METHOD")));
    return settle_threads(&settings->threads, ours.threads);
}
