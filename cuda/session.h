/* A field's hold on one GPU: the context, and all that has been loaded or allocated in it. */
#ifndef GFB_CUDA_SESSION_H
#define GFB_CUDA_SESSION_H

#include <pthread.h>

#include "driver.h"
#include "field/field.h"
#include "kernels/parameters.h"
#include "operand.h"

enum { GFB_SLOTS = 3 };

/* Memory that grows on demand, and is wiped before it is freed. */
typedef struct gfb_buffer {
    gfb_address start;
    size_t size;
} gfb_buffer;

/* A chain holds its arrays while the operations within it use theirs. */
typedef enum gfb_scratch_use { GFB_FOR_KERNELS, GFB_FOR_CHAINS, GFB_SCRATCH_USES } gfb_scratch_use;

/* A stream, and scratch that only work on that stream touches. */
typedef struct gfb_queue {
    void *stream;
    gfb_buffer scratch[GFB_SCRATCH_USES];
} gfb_queue;

/* One of the pieces of a host array that are in flight. */
typedef struct gfb_slot {
    gfb_queue queue;
    gfb_buffer operands;
    uint8_t *pinned; /* as large as `operands` */
    size_t pinned_size;
    size_t dirty;  /* its bytes up to here may hold operands */
    bool straight; /* the piece's results go straight to the caller's memory */
} gfb_slot;

/* The general modules serve any call. The tuned ones come in the order in which they are tried. */
typedef enum gfb_module {
    GFB_MODULE_BASICS,
    GFB_MODULE_PLANS,
    GFB_MODULE_DIRECT,
    GFB_MODULE_SLICED,
    GFB_MODULE_SLICED_SUMS,
    GFB_MODULE_STAGES,
    GFB_MODULE_BYTES,
    GFB_MODULE_TENSOR_B1,
    GFB_MODULE_TENSOR_U8,
    GFB_MODULE_LANES,
    GFB_MODULE_CLMAD,
    GFB_MODULE_CARRYLESS,
    GFB_MODULES,
    GFB_FIRST_TUNED = GFB_MODULE_SLICED
} gfb_module;

/* Sets of tables in device memory. */
typedef enum gfb_tables {
    GFB_TABLES_LANES,
    GFB_TABLES_DIRECT,
    GFB_TABLES_STAGES,
    GFB_TABLES_BYTES,
    GFB_TABLES_TENSOR, /* its value_size counts the products */
    GFB_TABLES_POWERS, /* the maps from GFB_MAP_SQUARE_ROOT on, and the identity element */
    GFB_TABLES_CONVERSION,
    GFB_TABLE_SETS
} gfb_tables;

typedef struct gfb_device {
    const gfb_driver *driver;
    gfb_field host; /* the same field on the scalar back end, which checks the kernels */
    gfb_device_info info;
    char name[256];
    int handle;
    void *context;
    bool has_plan, mul_by_plan, clmad;
    size_t slot_limit, scratch_limit; /* in bytes */
    size_t most_blocks;

    pthread_mutex_t lock;    /* guards the rest, and the queues of views */
    int lost;                /* the sticky error that ended the context, or 0 */
    unsigned tried, serving; /* a bit for each tuned module */
    bool testing;            /* the one that serves */
    char set_aside[1024];    /* why those that were tried do not serve */
    void *modules[GFB_MODULES];
    gfb_address table_memory[GFB_TABLE_SETS];
    gfb_kernel_arguments tables[GFB_TABLE_SETS]; /* what launches start from */
    const gfb_stages *stages;                    /* NULL until a stage has been called */
    gfb_address places;                          /* in the stages' tables */
    bool proved[GFB_DEVICE_OPERATIONS];
    gfb_slot slots[GFB_SLOTS];
} gfb_device;

static inline bool gfb_serves(const gfb_device *device, gfb_module tuned) {
    return device->serving >> tuned & 1;
}

static inline gfb_kernel_arguments gfb_no_tables(const gfb_device *device) {
    return (gfb_kernel_arguments){.size = (uint32_t)device->host.info.element_size,
                                  .degree = device->host.info.degree};
}

/* An inverse is the square of x^(2^k - 1), for this k. */
static inline unsigned gfb_last_power(const gfb_device *device) {
    return device->host.info.degree > 1 ? device->host.info.degree - 1 : 1;
}

/* Set field->device, and the back end and method in field->info. Close it even on failure. */
gfb_status gfb_session_open(gfb_field *field);

/* For a view, this frees only what the view owns. */
void gfb_session_close(gfb_field *field);

/* gfb_device_count(). */
gfb_status gfb_count_devices(size_t *count);

/* Turn a driver's result into a status, and remember an error that is sticky. */
gfb_status gfb_checked(gfb_device *device, int result, const char *doing);

#define GFB_DRIVE(device, call, doing) GFB_TRY(gfb_checked(device, (device)->driver->call, doing))

/* Take the lock and the context. gfb_leave() gives them back, and passes a status on. */
gfb_status gfb_enter(gfb_device *device);
gfb_status gfb_leave(gfb_device *device, gfb_status status);

gfb_status gfb_load_module(gfb_device *device, gfb_module which, const char *ptx);

/* Make a buffer at least this large. It waits for `stream`, which alone uses it, if it must move.
 */
gfb_status gfb_reserve(gfb_device *device, gfb_buffer *buffer, size_t size, void *stream);
void gfb_discard(gfb_device *device, gfb_buffer *buffer, void *stream);

/* Wait for a stream while cleaning up. This leaves the last error alone, but notes a lost context.
 */
void gfb_drain(gfb_device *device, void *stream);

/* Copy in either direction, after the stream's earlier work. */
gfb_status gfb_copy_and_wait(gfb_device *device, void *stream, void *host, gfb_address memory,
                             size_t bytes, bool uploading);

/* The slot's stream, made on first use. */
gfb_status gfb_start_slot(gfb_device *device, gfb_slot *slot);

#endif
