/* Stand-ins for the four functions of the Raspberry Pi's bcm2835 library that libtm1638 calls. */
#include "host.h"

void bcm2835_gpio_fsel(uint8_t pin, uint8_t function);
void bcm2835_gpio_write(uint8_t pin, uint8_t level);
uint8_t bcm2835_gpio_lev(uint8_t pin);
void bcm2835_delayMicroseconds(uint64_t duration_us);

enum {
    FUNCTION_OUTPUT = 1
};

static struct host *lent_host;
/* As in the real controller, a pin keeps its output level while it is an input. */
static bool is_output[HOST_PINS], is_high[HOST_PINS];

void host_lend_to_bcm2835(struct host *host)
{
    lent_host = host;
    for (enum host_pin pin = 0; pin < HOST_PINS; pin++)
        is_output[pin] = is_high[pin] = false;
}

static void apply(uint8_t pin)
{
    enum gpio_mode driven = is_high[pin] ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW;
    host_set_pin(lent_host, pin, is_output[pin] ? driven : GPIO_INPUT);
}

void bcm2835_gpio_fsel(uint8_t pin, uint8_t function)
{
    is_output[pin] = function == FUNCTION_OUTPUT;
    apply(pin);
}

void bcm2835_gpio_write(uint8_t pin, uint8_t level)
{
    is_high[pin] = level;
    apply(pin);
}

uint8_t bcm2835_gpio_lev(uint8_t pin)
{
    return (uint8_t)host_get_pin(lent_host, pin);
}

void bcm2835_delayMicroseconds(uint64_t duration_us)
{
    host_pause(lent_host, (uint32_t)duration_us);
}
