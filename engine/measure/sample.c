#include "engine/measure/sample.h"

const char *const channel_names[CHANNEL_COUNT] = {
    "energy_sigma",
    "energy_tau",
    "energy_sigma_tau",
    "magnetization_sigma",
    "magnetization_tau",
    "magnetization_sigma_tau",
    "f_sigma",
    "f_tau",
    "f_sigma_tau",
    "staggered_magnetization_sigma",
    "staggered_magnetization_tau",
    "staggered_magnetization_sigma_tau",
    "bonds_m",
    "bonds_n",
    "bonds_o",
    "flipped_spins",
    "log_weight",
};
