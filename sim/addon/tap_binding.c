/* Opens a TAP device of Linux, which takes calls that Node lacks. The other half is tap-device.ts.
 */
#define _DEFAULT_SOURCE /* struct ifreq */

#include "binding.h"

#include <errno.h>

#ifdef __linux__

#include <fcntl.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/if_tun.h>

/* Returns a descriptor that does not block, or a negative errno. */
static int open_device(const uint8_t *name, size_t length) {
    struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI};
    if (length >= sizeof request.ifr_name)
        return -ENODEV;
    memcpy(request.ifr_name, name, length);
    /* The call below would make a device that is not there. */
    if (if_nametoindex(request.ifr_name) == 0)
        return -ENODEV;
    const int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (device < 0)
        return -errno;
    if (ioctl(device, TUNSETIFF, &request) == 0)
        return device;
    const int failure = errno;
    close(device);
    return -failure;
}

static int set_carrier(int device, int present) {
    return ioctl(device, TUNSETCARRIER, &present) == 0 ? 0 : -errno;
}

#else

static int open_device(const uint8_t *name, size_t length) {
    (void)name;
    (void)length;
    return -ENOSYS;
}

static int set_carrier(int device, int present) {
    (void)device;
    (void)present;
    return -ENOSYS;
}

#endif

static napi_value tap_open(napi_env env, napi_callback_info info) {
    napi_value value;
    size_t length;
    if (!dot3_node_arguments(env, info, 1, &value))
        return NULL;
    const uint8_t *name = dot3_node_bytes(env, value, &length);
    return name ? dot3_node_number(env, open_device(name, length)) : NULL;
}
DOT3_NODE_EXPORT(tapOpen, tap_open)

static napi_value tap_set_carrier(napi_env env, napi_callback_info info) {
    napi_value values[2];
    uint32_t device, present;
    if (!dot3_node_arguments(env, info, 2, values) || !dot3_node_uint32(env, values[0], &device) ||
        !dot3_node_uint32(env, values[1], &present))
        return NULL;
    return dot3_node_number(env, set_carrier((int)device, present != 0));
}
DOT3_NODE_EXPORT(tapSetCarrier, tap_set_carrier)
