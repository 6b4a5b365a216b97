/* The ordinary network, which has the bench whenever no job does, and the orders that it takes. */
#include <errno.h>

#include "daemon/service/private.h"
#include "util/system.h"

int network_start(struct service *service, struct error *error)
{
    /* With the same seed, it would give out the same TMSIs and challenges as the last time. */
    struct run_settings settings = *service->params->settings;
    settings.seed = (settings.seed + service->network_starts) & INT64_MAX;
    if (service->network_starts++ > 0)
        service_next_run(service, service->config, &settings, (struct run_owner){0});
    if (service_open_bench(service, service->config, NULL, error) < 0)
        return -EINVAL;
    service->bench_params.seed = settings.seed;

    if (service_is_simulated(service) && !service->crowd &&
        !(service->crowd = crowd_create(loop_base(service->loop), service->config, error)))
        return -EINVAL;
    if (service->config->packet.tun[0] && !service->tun &&
        !(service->tun = tun_open(loop_base(service->loop), &service->config->packet, error)))
        return -EINVAL;
    if (bench_start_network(service->bench, error) < 0)
        return -EINVAL;
    tun_join(service->tun, controller_gateway(bench_controller(service->bench)));
    if (service->crowd)
        crowd_join(service->crowd, bench_radio(service->bench), &service->params->settings->conduct,
                   settings.seed);
    service->network_up = true;
    service->network_started = system_time();
    status_update(service);
    return 0;
}

void network_stop(struct service *service, const char *why)
{
    if (service->network_up)
        controller_stop_network(bench_controller(service->bench));
    service->network_up = false;
    tun_join(service->tun, NULL);
    for (size_t i = 0; i < SERVICE_MAX_ORDERS; i++) {
        if (service->tickets[i].ticket)
            server_refuse(service->server, service->tickets[i].ticket, "%s", why);
        service->tickets[i].ticket = 0;
    }
    if (service_is_simulated(service))
        service_close_bench(service);
}

static struct network_ticket *find_ticket(struct service *service, int64_t ticket)
{
    for (size_t i = 0; i < SERVICE_MAX_ORDERS; i++) {
        if (service->tickets[i].ticket == ticket)
            return &service->tickets[i];
    }
    return NULL;
}

void network_take_order(struct service *service, const struct order *order)
{
    const struct request *request = &order->request;
    struct network_ticket *place = find_ticket(service, 0);
    if (service->network_up && place) {
        *place = (struct network_ticket){order->ticket, request->command};
        controller_order(bench_controller(service->bench),
                         &(struct network_order){order->ticket,
                                                 request_command_names[request->command],
                                                 request->subscriber, request->number});
    } else if (request->command == REQUEST_STATUS) {
        status_reply(service, order->ticket, NULL);
    } else {
        server_refuse(service->server, order->ticket, "%s",
                      place ? "the ordinary network is down while cases run"
                            : "the network has too many orders in hand");
    }
}

void network_on_reply(void *context, int64_t ticket, json_t *answer)
{
    struct service *service = context;
    struct network_ticket *place = find_ticket(service, ticket);
    const char *refusal = json_string_value(json_object_get(answer, "error"));
    if (refusal)
        server_refuse(service->server, ticket, "%s", refusal);
    else if (place && place->command == REQUEST_STATUS)
        status_reply(service, ticket, json_incref(answer));
    else
        server_finish(service->server, ticket, json_incref(answer));
    if (place)
        place->ticket = 0;
    json_decref(answer);
}
