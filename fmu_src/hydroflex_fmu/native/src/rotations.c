/* Large rotations, beside the exact linear step. */
#include "large.h"

static size_t horizontal(size_t i) { return i < 2 ? i : 5; }

void add_three(const Core *core, int slot, size_t first, Vector sizes, double *loads, size_t count) {
    add_scaled(core, loads, sizes.x, row(core, slot, first), count);
    add_scaled(core, loads, sizes.y, row(core, slot, first + 1), count);
    add_scaled(core, loads, sizes.z, row(core, slot, first + 2), count);
}

Vector water_load(const Core *core, size_t first) {
    Vector load = three_waves(core, 3 + first);
    for (size_t mode = 0; mode < core->modes; mode++)
        load = plus(load, -row(core, MOTION, 0)[mode], three(row(core, RESTORING, mode) + first));
    for (size_t i = 0; i < length(core, FRAME); i++)
        load = plus(load, vector(core, FRAME)[i], three(row(core, RESTORING, horizontal(i)) + first));
    return load;
}

static void add_turned(const Core *core, double yaw, Vector force, Vector moment, double *loads, size_t count) {
    double roll = row(core, MOTION, 0)[3], pitch = row(core, MOTION, 0)[4];
    add_three(core, AS_INERTIA, 0, plus(to_body(rotation(roll, pitch, yaw), force), -1, force), loads, count);
    add_three(core, AS_INERTIA, 3, plus(body_moment(roll, pitch, moment), -1, moment), loads, count);
}

static void add_carried_water(const Core *core, double *loads, size_t count) {
    const double *velocity = row(core, MOTION, 1), *values = vector(core, VALUES);
    Vector slow = plus((Vector){velocity[0], velocity[1], velocity[5]}, -1, three_waves(core, 9));
    Complex current = polar(values[CURRENT_SPEED], values[CURRENT_HEADING] * (PI / 180) - vector(core, FRAME)[2]);
    double sizes[5] = {slow.x, slow.y, slow.z, current.re, current.im};
    for (size_t i = 0; i < 5; i++) add_scaled(core, loads, slow.z * sizes[i], row(core, CARRIED, i), count);
}

void add_rotations(Core *core, double *loads, size_t count) {
    const double *position = row(core, MOTION, 0), *velocity = row(core, MOTION, 1), *inputs = row(core, INPUT_LINE, 2);
    Vector spin = three(velocity + 3);
    Matrix turn = rotation(position[3], position[4], position[5]);
    size_t at_points = rows(core, POINT_LOADS);
    add_three(core, GYROSCOPIC, 0, cross(spin, three(velocity)), loads, count);
    for (size_t i = 0; i < 3; i++) add_three(core, GYROSCOPIC, 3 + 3 * i, scaled(velocity[3 + i], spin), loads, count);
    add_carried_water(core, loads, count);
    for (size_t first = 0; first < at_points; first += 3) {
        Vector given = three(inputs + first);
        add_three(core, POINT_LOADS, first, plus(to_body(turn, given), -1, given), loads, count);
    }

    Vector force = three(inputs + at_points), moment = three(inputs + at_points + 3);
    for (size_t mode = 0; mode < 6; mode++) {
        force = plus(force, -position[mode], three(row(core, MOORING, mode)));
        moment = plus(moment, -position[mode], three(row(core, MOORING, mode) + 3));
    }
    add_turned(core, position[5], force, moment, loads, count);
    if (!rows(core, TRIANGLES)) add_turned(core, 0, water_load(core, 0), water_load(core, 3), loads, count);
    for (size_t i = 0; i < 3; i++)
        add_scaled(core, loads, vector(core, FRAME)[i], row(core, RESTORING, horizontal(i)), count);
}

static void find_missed(const Core *core, const double *linear, double *result) {
    const double *last = vector(core, LAST_POSE);
    Vector shift = plus(three(linear), -1, three(last)), angle = plus(three(linear + 3), -1, three(last + 3));
    Vector guess = {last[3], last[4] + angle.y * cos(last[3]) - angle.z * sin(last[3]), last[5]};
    Matrix middle = spun(rotation(last[3], last[4], last[5]), scaled(0.5, angle));
    put(result, plus(to_earth(middle, shift), -1, shift));
    put(result + 3, plus(angles_of(spun(middle, scaled(0.5, angle)), guess), -1, three(linear + 3)));
    for (size_t mode = 0; mode < 6; mode++) result[mode] *= vector(core, FREE)[mode];
}

void mid_pose(Core *core, double h, double *loads) {
    double *position = row(core, MOTION, 0), *start = row(core, INPUT_LINE, 0), *rate = row(core, INPUT_LINE, 1);
    double missed[6];
    find_missed(core, position, missed);
    for (size_t mode = 0; mode < 6; mode++) {
        position[mode] += missed[mode];
        add_scaled(core, loads, -missed[mode], row(core, RESTORING, mode), core->modes);
        add_scaled(core, loads, -missed[mode], row(core, MOORING, mode), core->modes);
    }
    for (size_t i = 0; i < core->inputs; i++) {
        row(core, INPUT_LINE, 2)[i] = start[i] + h / 2 * rate[i];
        start[i] += h * rate[i];
    }
}

void end_pose(Core *core) {
    double *states = vector(core, SIGNALS), linear[6], missed[6];
    for (size_t mode = 0; mode < 6; mode++)
        linear[mode] = dot(core, states, row(core, MOTION_MATRIX, mode), core->states);
    find_missed(core, linear, missed);
    for (size_t mode = 0; mode < 6; mode++)
        add_scaled(core, states, missed[mode], row(core, DISPLACE, mode), core->states);
}
