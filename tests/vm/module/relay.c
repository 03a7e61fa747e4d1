/* The misc device through which the bridge takes accesses and answers them. */
#include <linux/completion.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/uaccess.h>

#include "testboard.h"

static struct channel {
    struct mutex busy;
    struct completion asked, answered;
    struct bridge_access access;
} channels[BRIDGE_BUSES];

int testboard_relay(struct bridge_access *access)
{
    struct channel *channel = &channels[access->bus];

    mutex_lock(&channel->busy);
    channel->access = *access;
    complete(&channel->asked);
    wait_for_completion(&channel->answered);
    *access = channel->access;
    mutex_unlock(&channel->busy);
    return access->result;
}

static long take(struct channel *channel, void __user *argument)
{
    if (wait_for_completion_interruptible(&channel->asked))
        return -ERESTARTSYS;
    return copy_to_user(argument, &channel->access, sizeof(channel->access)) ? -EFAULT : 0;
}

static long answer(struct channel *channel, const struct bridge_access *access)
{
    channel->access = *access;
    complete(&channel->answered);
    return 0;
}

static long on_ioctl(struct file *file, unsigned command, unsigned long address)
{
    void __user *argument = (void __user *)address;
    struct bridge_access access;
    struct bridge_edge edge;

    if (command == BRIDGE_EDGE)
        return copy_from_user(&edge, argument, sizeof(edge)) ? -EFAULT
                                                             : testboard_raise_edge(&edge);
    if (command != BRIDGE_TAKE && command != BRIDGE_ANSWER)
        return -ENOTTY;
    if (copy_from_user(&access, argument, sizeof(access)))
        return -EFAULT;
    if (access.bus >= BRIDGE_BUSES)
        return -EINVAL;
    return command == BRIDGE_TAKE ? take(&channels[access.bus], argument)
                                  : answer(&channels[access.bus], &access);
}

static const struct file_operations operations = {.owner = THIS_MODULE, .unlocked_ioctl = on_ioctl};
static struct miscdevice relay = {
    .minor = MISC_DYNAMIC_MINOR,
    .name = BRIDGE_NAME,
    .fops = &operations,
};

static int __init testboard_init(void)
{
    struct platform_device *board = platform_device_register_simple("testboard", -1, NULL, 0);

    if (IS_ERR(board))
        return PTR_ERR(board);
    for (int bus = 0; bus < BRIDGE_BUSES; bus++) {
        mutex_init(&channels[bus].busy);
        init_completion(&channels[bus].asked);
        init_completion(&channels[bus].answered);
    }
    return testboard_add_i2c(&board->dev) ?: testboard_add_spi(&board->dev) ?:
           testboard_add_gpio(&board->dev) ?: testboard_add_hand() ?: misc_register(&relay);
}

module_init(testboard_init);
MODULE_DESCRIPTION("Buses whose chips are simulated in user space");
MODULE_LICENSE("Dual MIT/GPL");
