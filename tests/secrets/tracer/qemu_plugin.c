/* A plugin for qemu-user, built for the host. It digests each block of instructions that its guest
 * enters, and each address that the guest touches. The guest has one thread. */
#include <endian.h>
#include <stdlib.h>
#include <unistd.h>

#include "tracer.h"

/* The few calls that it needs of qemu, whose packages carry no header. */
typedef void on_block(uint64_t plugin, void *block);
typedef void on_entry(unsigned cpu, void *data);
typedef void on_access(unsigned cpu, uint32_t kind, uint64_t address, void *data);
typedef void on_call(uint64_t plugin, unsigned cpu, int64_t number, uint64_t first);
enum { NO_REGISTERS = 0, READS_AND_WRITES = 3 };

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, on_block *callback);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t plugin, on_call *callback);
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, on_entry *callback, int registers,
                                          void *data);
void qemu_plugin_register_vcpu_mem_cb(void *instruction, on_access *callback, int registers,
                                      int directions, void *data);
uint64_t qemu_plugin_tb_vaddr(const void *block);
size_t qemu_plugin_tb_n_insns(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);

/* Version 9 of qemu dropped the first version of the interface, but kept these calls. */
const int qemu_plugin_version = QEMU_MAJOR < 9 ? 1 : 2;

static trace current;

static void note(uint64_t address) {
    current = (trace){trace_mix(current.digest, address), current.steps + 1};
}

static void note_entry(unsigned cpu, void *address) {
    (void)cpu;
    note((uintptr_t)address);
}

static void note_access(unsigned cpu, uint32_t kind, uint64_t address, void *data) {
    (void)cpu, (void)kind, (void)data;
    note(address);
}

static void instrument(uint64_t plugin, void *block) {
    (void)plugin;
    qemu_plugin_register_vcpu_tb_exec_cb(block, note_entry, NO_REGISTERS,
                                         (void *)(uintptr_t)qemu_plugin_tb_vaddr(block));
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++)
        qemu_plugin_register_vcpu_mem_cb(qemu_plugin_tb_get_insn(block, i), note_access,
                                         NO_REGISTERS, READS_AND_WRITES, NULL);
}

static void answer(uint64_t plugin, unsigned cpu, int64_t number, uint64_t descriptor) {
    (void)plugin, (void)cpu;
    const trace done = {htole64(current.digest), htole64(current.steps)};
    if (number == TRACE_START_CALL) current = (trace){0, 0};
    if (number == TRACE_STOP_CALL && write((int)descriptor, &done, sizeof done) != sizeof done)
        abort();
}

int qemu_plugin_install(uint64_t plugin) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, instrument);
    qemu_plugin_register_vcpu_syscall_cb(plugin, answer);
    return 0;
}
