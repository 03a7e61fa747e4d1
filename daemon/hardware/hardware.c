#include "hardware/hardware.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "hardware/worker.h"
#include "loop/must.h"
#include "loop/thread.h"

#define LONGEST_SOUND_ACCESS (100 * MILLISECOND)

/* The main thread's record of a chip. */
struct chip_slot {
    struct chip_runner *runner;
    struct worker *worker;
    struct key_int *own_key_int; /* set on the first chip of those that share it */
    struct chip_status status;
};

/* Only the main thread touches this, except `queue`. */
struct hardware {
    struct segpanel_board *board;
    bool simulated;
    const struct hardware_handlers *handlers;
    void *context;
    sd_event_source *wakeup;
    struct chip_slot *slots; /* in the layout's order */
    struct worker *workers;
    unsigned slot_count, worker_count;
    struct worker_queue queue;
};

/* The limit keeps a busy bus from shutting out the broker. What is left has its own wake-up. */
void hardware_deliver(struct hardware *hardware)
{
    struct queued_key key;
    for (unsigned i = 0; i < KEY_QUEUE_LENGTH && worker_queue_take_key(&hardware->queue, &key); i++)
        hardware->handlers->key(hardware->context, &key);
    pthread_mutex_lock(&hardware->queue.lock);
    for (unsigned i = 0; i < hardware->slot_count; i++) {
        struct chip_slot *slot = &hardware->slots[i];
        struct mailbox *mailbox = &slot->runner->mailbox;
        if (!mailbox->status_changed)
            continue;
        bool was_offline = slot->status.health == HEALTH_OFFLINE;
        slot->status = mailbox->status;
        mailbox->status_changed = false;
        pthread_mutex_unlock(&hardware->queue.lock);
        hardware->handlers->status(hardware->context, mailbox->chip,
                                   slot->status.health == HEALTH_OFFLINE && !was_offline);
        pthread_mutex_lock(&hardware->queue.lock);
    }
    pthread_mutex_unlock(&hardware->queue.lock);
}

static int on_wakeup(sd_event_source *source, int wakeup_fd, uint32_t events, void *context)
{
    (void)source, (void)wakeup_fd, (void)events;
    hardware_deliver(context);
    return 0;
}

struct hardware *hardware_new(sd_event *event, struct segpanel_board *board, bool simulated,
                              const struct hardware_handlers *handlers, void *context)
{
    struct hardware *hardware = xcalloc(1, sizeof *hardware);
    hardware->board = board;
    hardware->simulated = simulated;
    hardware->handlers = handlers;
    hardware->context = context;
    worker_queue_init(&hardware->queue);
    /* Edge-triggered, so the eventfd needs no clearing on the way from a key to the broker. */
    must(sd_event_add_io(event, &hardware->wakeup, hardware->queue.wakeup_fd, EPOLLIN | EPOLLET,
                         on_wakeup, hardware),
         "listen to the buses");
    return hardware;
}

void hardware_free(struct hardware *hardware)
{
    hardware_configure(hardware, &(struct layout){0});
    free(hardware->slots);
    free(hardware->workers);
    sd_event_source_disable_unref(hardware->wakeup);
    worker_queue_destroy(&hardware->queue);
    free(hardware);
}

static const struct worker *find_running_worker(const struct hardware *hardware)
{
    for (unsigned i = 0; i < hardware->worker_count; i++)
        if (hardware->workers[i].running)
            return &hardware->workers[i];
    return NULL;
}

/* Threads finish their frames until `write_until`. Returns one that did not end by `end_by`. */
static const struct worker *end_workers(struct hardware *hardware, int64_t write_until,
                                        int64_t end_by)
{
    struct worker_queue *queue = &hardware->queue;
    struct timespec deadline = timespec_from_us(end_by);
    pthread_mutex_lock(&queue->lock);
    queue->pausing = true;
    queue->write_until = write_until;
    for (unsigned i = 0; i < hardware->worker_count; i++)
        wakeup_send(hardware->workers[i].wakeup_fd);
    while (find_running_worker(hardware) &&
           pthread_cond_timedwait(&queue->worker_ended, &queue->lock, &deadline) == 0)
        continue;
    const struct worker *blocked = find_running_worker(hardware);
    queue->pausing = false;
    pthread_mutex_unlock(&queue->lock);
    return blocked;
}

static const struct worker *write_and_end_workers(struct hardware *hardware, int64_t timeout)
{
    /* The last eighth is for the write that is then under way. */
    int64_t end_by = monotonic_now() + timeout;
    return end_workers(hardware, end_by - timeout / 8, end_by);
}

static int finish_pause(struct hardware *hardware, const struct worker *blocked,
                        struct cause *cause)
{
    hardware_deliver(hardware);
    if (!blocked)
        return 0;
    hardware_resume(hardware);
    return refuse(cause, "bus %s is blocked", blocked->bus_name);
}

int hardware_pause_for_stop(struct hardware *hardware, int64_t timeout, struct cause *cause)
{
    /* Closing would turn them off too, but nothing is closed if another bus is blocked. */
    for (unsigned i = 0; i < hardware->slot_count; i++) {
        const struct chip_layout *chip = hardware->slots[i].runner->mailbox.chip;
        if (chip_is_outputs(chip))
            hardware_show(hardware, chip, &(struct segpanel_wide_frame){0}, NULL);
    }
    return finish_pause(hardware, write_and_end_workers(hardware, timeout), cause);
}

void hardware_resume(struct hardware *hardware)
{
    for (unsigned i = 0; i < hardware->worker_count; i++)
        worker_start(&hardware->workers[i]);
}

static const struct chip_layout *find_same_chip(const struct layout *layout,
                                                const struct chip_layout *old)
{
    for (unsigned i = 0; i < layout->chip_count; i++)
        if (chip_carries_on(old, &layout->chips[i]))
            return &layout->chips[i];
    return NULL;
}

int hardware_pause_for_reload(struct hardware *hardware, const struct layout *next, int64_t timeout,
                              struct cause *cause)
{
    /* Waiting for such a bus would leave the keys of all others unread. */
    const char *bus_name = hardware_blocked_bus(hardware, LONGEST_SOUND_ACCESS);
    if (bus_name)
        return refuse(cause, "bus %s is blocked", bus_name);
    /* Nothing goes dark until it is known that no bus will make the reload fail. */
    int result = finish_pause(hardware, end_workers(hardware, 0, monotonic_now() + timeout), cause);
    if (result < 0)
        return result;
    struct segpanel_wide_frame *frames = xcalloc(hardware->slot_count, sizeof *frames);
    for (unsigned i = 0; i < hardware->slot_count; i++) {
        struct chip_slot *slot = &hardware->slots[i];
        frames[i] = slot->runner->mailbox.request.frame;
        /* An offline chip would only hold the reload up. */
        if (find_same_chip(next, slot->runner->mailbox.chip) || slot->status.failing)
            continue;
        hardware_show(hardware, slot->runner->mailbox.chip, &(struct segpanel_wide_frame){0}, NULL);
        worker_start(slot->worker);
    }
    const struct worker *blocked = write_and_end_workers(hardware, timeout);
    for (unsigned i = 0; blocked && i < hardware->slot_count; i++)
        hardware_show(hardware, hardware->slots[i].runner->mailbox.chip, &frames[i], NULL);
    free(frames);
    return finish_pause(hardware, blocked, cause);
}

/* Moves unchanged chips to `slots` and closes the rest, which frees their pins for new ones. */
static void carry_over(struct hardware *hardware, const struct layout *layout,
                       struct chip_slot *slots)
{
    for (unsigned i = 0; i < hardware->worker_count; i++)
        worker_destroy(&hardware->workers[i]);
    for (unsigned i = 0; i < hardware->slot_count; i++) {
        struct chip_slot *old = &hardware->slots[i];
        const struct chip_layout *old_chip = old->runner->mailbox.chip;
        const struct chip_layout *chip = find_same_chip(layout, old_chip);
        key_int_free(old->own_key_int);
        if (chip) {
            slots[chip->index] = (struct chip_slot){.runner = old->runner, .status = old->status};
            continue;
        }
        chip_runner_free(old->runner);
        if (hardware->simulated)
            segpanel_sim_detach(hardware->board, old_chip->name);
    }
}

static struct chip_runner *add_chip(struct hardware *hardware, const struct chip_layout *chip)
{
    struct segpanel_error error;
    if (hardware->simulated &&
        segpanel_sim_attach(hardware->board, chip->name, &chip->config, &error) < 0)
        log_error("cannot simulate chip %s: %s", chip->name, error.message);
    return chip_runner_new(&hardware->queue, hardware->board);
}

static struct key_int *key_int_for(struct hardware *hardware, const struct layout *layout,
                                   const struct chip_layout *chip)
{
    if (!chip->config.key_int || !chip->keys_used)
        return NULL;
    for (unsigned i = 0; i < chip->index; i++) {
        struct key_int *line = hardware->slots[i].own_key_int;
        if (line && strcmp(layout->chips[i].config.key_int, chip->config.key_int) == 0)
            return line;
    }
    struct chip_slot *slot = &hardware->slots[chip->index];
    slot->own_key_int = key_int_new(hardware->board, chip->config.key_int);
    return slot->own_key_int;
}

static struct worker *worker_for(struct hardware *hardware, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < hardware->worker_count; i++)
        if (strcmp(hardware->workers[i].bus_name, chip->bus_name) == 0)
            return &hardware->workers[i];
    struct worker *worker = &hardware->workers[hardware->worker_count++];
    worker_init(worker, &hardware->queue, chip->bus_name);
    return worker;
}

void hardware_configure(struct hardware *hardware, const struct layout *layout)
{
    struct chip_slot *slots = xcalloc(layout->chip_count, sizeof *slots);
    carry_over(hardware, layout, slots);
    free(hardware->slots);
    free(hardware->workers);
    hardware->slots = slots;
    hardware->slot_count = layout->chip_count;
    hardware->workers = xcalloc(layout->chip_count, sizeof *hardware->workers);
    hardware->worker_count = 0;

    for (unsigned i = 0; i < layout->chip_count; i++) {
        const struct chip_layout *chip = &layout->chips[i];
        struct chip_slot *slot = &slots[i];
        if (!slot->runner)
            slot->runner = add_chip(hardware, chip);
        chip_runner_bind(slot->runner, layout, chip, key_int_for(hardware, layout, chip));
        slot->worker = worker_for(hardware, chip);
        worker_add(slot->worker, slot->runner);
    }
}

uint64_t hardware_show(struct hardware *hardware, const struct chip_layout *chip,
                       const struct segpanel_wide_frame *frame,
                       const struct later_frames *following)
{
    struct chip_slot *slot = &hardware->slots[chip->index];
    /* Only this thread writes the request, so it may read it unlocked. */
    struct frame_request *request = &slot->runner->mailbox.request;
    if (request->number && !following && !request->later.count &&
        memcmp(&request->frame, frame, sizeof *frame) == 0)
        return request->number;
    pthread_mutex_lock(&hardware->queue.lock);
    request->frame = *frame;
    request->later.count = 0;
    if (following)
        request->later = *following;
    request->number++;
    pthread_mutex_unlock(&hardware->queue.lock);
    wakeup_send(slot->worker->wakeup_fd);
    return request->number;
}

void hardware_reset(struct hardware *hardware, const struct chip_layout *chip)
{
    struct chip_slot *slot = &hardware->slots[chip->index];
    pthread_mutex_lock(&hardware->queue.lock);
    slot->runner->mailbox.request.resets++;
    slot->runner->mailbox.request.number++;
    pthread_mutex_unlock(&hardware->queue.lock);
    wakeup_send(slot->worker->wakeup_fd);
}

const struct chip_status *hardware_status(const struct hardware *hardware,
                                          const struct chip_layout *chip)
{
    return &hardware->slots[chip->index].status;
}

const char *hardware_blocked_bus(struct hardware *hardware, int64_t duration)
{
    const char *blocked = NULL;
    int64_t too_early = monotonic_now() - duration;
    pthread_mutex_lock(&hardware->queue.lock);
    for (unsigned i = 0; i < hardware->worker_count; i++)
        if (hardware->workers[i].busy_since < too_early)
            blocked = hardware->workers[i].bus_name;
    pthread_mutex_unlock(&hardware->queue.lock);
    return blocked;
}

struct hardware_counters hardware_counters(struct hardware *hardware)
{
    pthread_mutex_lock(&hardware->queue.lock);
    struct hardware_counters counters = hardware->queue.counters;
    pthread_mutex_unlock(&hardware->queue.lock);
    return counters;
}
