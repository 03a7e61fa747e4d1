/*
 * /proc/testboard works the switches of the plain lines. Reading it gives their state as JSON.
 * A write is "reset", or "ROUNDS LINE,CONTACT,MICROSECONDS ...", and returns when that is over.
 * A signal makes the present round the last.
 * The moves are made in a timer's interrupt, so that they wait for no process.
 */
#include <linux/completion.h>
#include <linux/hrtimer.h>
#include <linux/proc_fs.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "testboard.h"

#define MAX_MOVES 512

static struct move {
    unsigned line, pause_us;
    char contact;
} moves[MAX_MOVES];
static unsigned move_count, rounds, made;
static ktime_t began, last;
static s64 worst_delay_us;
static bool is_last_round;

static struct hrtimer timer;
static DECLARE_COMPLETION(finished);
static DEFINE_MUTEX(busy);

static enum hrtimer_restart make_move(struct hrtimer *unused)
{
    const struct move *move = &moves[made % move_count];

    if (move == moves && (made == rounds * move_count || is_last_round)) {
        rounds = made / move_count;
        last = ktime_get();
        complete(&finished);
        return HRTIMER_NORESTART;
    }
    pin_switch(move->line, move->contact);
    last = ktime_get();
    if (made++)
        worst_delay_us = max(worst_delay_us, ktime_us_delta(last, hrtimer_get_expires(&timer)));
    hrtimer_add_expires_ns(&timer, move->pause_us * (u64)NSEC_PER_USEC);
    return HRTIMER_RESTART;
}

static int parse(const char *text)
{
    struct move move;
    int length;

    if (sscanf(text, "%u%n", &rounds, &length) != 1)
        return -EINVAL;
    for (move_count = 0; *(text = skip_spaces(text + length)); moves[move_count++] = move) {
        if (sscanf(text, "%u,%c,%u%n", &move.line, &move.contact, &move.pause_us, &length) != 3 ||
            move.line - BRIDGE_LINES >= PLAIN_LINES || move_count == MAX_MOVES)
            return -EINVAL;
    }
    return move_count ? 0 : -EINVAL;
}

/* A busy guest's clock counts instructions. An idle one's follows the host, with all its stalls. */
static void spin_until_finished(void)
{
    while (!completion_done(&finished)) {
        if (signal_pending(current))
            WRITE_ONCE(is_last_round, true);
        /* Not quicker to emulate than other code, or the clock would race past a wait for I/O. */
        for (volatile int i = 0; i < 500; i++)
            continue;
        cond_resched();
    }
}

static int play(const char *text)
{
    if (parse(text) < 0)
        return -EINVAL;
    made = worst_delay_us = 0;
    is_last_round = false;
    began = last = ktime_get();
    reinit_completion(&finished);
    hrtimer_start(&timer, began, HRTIMER_MODE_ABS);
    spin_until_finished();
    return 0;
}

static ssize_t on_write(struct file *file, const char __user *bytes, size_t count, loff_t *offset)
{
    char *text = memdup_user_nul(bytes, count);
    int result = 0;

    if (IS_ERR(text))
        return PTR_ERR(text);
    mutex_lock(&busy);
    if (sysfs_streq(text, "reset"))
        pins_reset();
    else
        result = play(text);
    mutex_unlock(&busy);
    kfree(text);
    return result ?: count;
}

static int describe(struct seq_file *file, void *unused)
{
    seq_puts(file, "{");
    pins_describe(file);
    seq_printf(file, "\"rounds\": %u, \"took_us\": %lld, \"worst_delay_us\": %lld}\n", rounds,
               ktime_us_delta(last, began), worst_delay_us);
    return 0;
}

static int on_open(struct inode *inode, struct file *file)
{
    return single_open(file, describe, NULL);
}

static const struct proc_ops operations = {
    .proc_open = on_open,
    .proc_read = seq_read,
    .proc_write = on_write,
    .proc_release = single_release,
};

int testboard_add_hand(void)
{
    pins_reset();
    hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
    timer.function = make_move;
    return proc_create("testboard", 0600, NULL, &operations) ? 0 : -ENOMEM;
}
