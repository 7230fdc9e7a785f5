/* M/D/1 as a waitlab plugin in C. The tests build it with these macros set to break it in each way. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef ABI_VERSION
#define ABI_VERSION 1
#endif
#ifndef ENTRY_POINT
#define ENTRY_POINT waitlab_plugin
#endif
#ifndef NAME
#define NAME "md1"
#endif

typedef void (*waitlab_write)(void *context, const uint8_t *bytes, size_t length);

struct waitlab_table {
    uint32_t abi_version;
    void (*declare)(waitlab_write write, void *context);
    void (*evaluate)(uint32_t model, const uint8_t *request, size_t length, waitlab_write write, void *context);
};

static void send(waitlab_write write, void *context, const char *text) {
    write(context, (const uint8_t *)text, strlen(text));
}

static void declare(waitlab_write write, void *context) {
#ifdef DECLARATION
    send(write, context, DECLARATION);
#else
    send(write, context,
         "[(name: \"" NAME "\", summary: \"One server with constant service time\","
         "  parameters: [(name: \"arrival_rate\", help: \"arrivals per unit time\", unit: Rate, at_least: 0.0),"
         "               (name: \"service_rate\", help: \"services per unit time\", unit: Rate, above: 0.0)],"
         "  metrics: [(name: \"mean_wait\", help: \"mean wait\", unit: Time)],"
         "  example: {\"arrival_rate\": 1.0, \"service_rate\": 2.0})]");
#endif
}

/* The host has checked the request, so each required key is there. */
static double number(const uint8_t *request, const char *key) {
    return strtod(strstr((const char *)request, key) + strlen(key), NULL);
}

static void evaluate(uint32_t model, const uint8_t *request, size_t length, waitlab_write write, void *context) {
    double arrivals = number(request, "\"arrival_rate\":"), services = number(request, "\"service_rate\":");
    char reply[200];
    (void)model;
    (void)length;
    if (arrivals >= services)
        snprintf(reply, sizeof reply, "Err(Unstable(arrival_rate: %.17e, capacity: %.17e))", arrivals, services);
    else
        snprintf(reply, sizeof reply, "Ok((accuracy: exact, values: {\"mean_wait\": %.17e}))",
                 arrivals / (2 * services * (services - arrivals)));
#ifdef CALLS
    extern void CALLS(void);
    CALLS();
#endif
#ifdef REPLY
    snprintf(reply, sizeof reply, "%s", REPLY);
#endif
    send(write, context, reply);
}

const struct waitlab_table *ENTRY_POINT(void) {
    static const struct waitlab_table table = {ABI_VERSION, declare, evaluate};
    return &table;
}
