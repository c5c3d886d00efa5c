/* Still water, incident waves and weight on the hull as it lies, less what the linear model has of them. */
#include "large.h"

enum { ALONG, ACROSS, HEIGHT, ALONG_AT_REST, ACROSS_AT_REST, HEAD, LINEAR_HEAD };

static void move(Core *core, double axis) {
    size_t count = columns(core, MOVED);
    double *position = row(core, MOTION, 0), *moved = vector(core, MOVED), scale = 1 / vector(core, CONSTANTS)[SPACING];
    double heave = position[2], roll = position[3], pitch = position[4], c = cos(axis), s = sin(axis);
    copy(moved, vector(core, VERTICES), 3 * count);
    for (size_t mode = 6; mode < core->modes; mode++)
        add_scaled(core, moved, position[mode], row(core, FIELDS, mode), 3 * count);
    Vector linear = three_waves(core, 0), origin = {linear.x * c + linear.y * s, linear.y * c - linear.x * s, heave};
    Matrix turn = rotation(roll, pitch, linear.z - axis);
    const double *x = row(core, VERTICES, 0), *y = row(core, VERTICES, 1);
    for (size_t v = 0; v < count; v++, moved++) {
        Vector place = plus(origin, 1, to_earth(turn, (Vector){moved[0], moved[count], moved[2 * count]}));
        moved[LINEAR_HEAD * count] = pitch * x[v] - roll * y[v] - heave - moved[2 * count];
        moved[ALONG_AT_REST * count] = (x[v] * c + y[v] * s) * scale;
        moved[ACROSS_AT_REST * count] = (y[v] * c - x[v] * s) * scale;
        moved[ALONG * count] = place.x * scale;
        moved[ACROSS * count] = place.y * scale;
        moved[HEIGHT * count] = place.z;
    }
}

static Nodes nodes(Core *core, size_t moved, size_t at_rest) {
    double reach = vector(core, CONSTANTS)[NODES] / 2 - 3, low = reach, high = -reach;
    for (int which = 0; which < 2; which++) {
        double *places = row(core, MOVED, which ? at_rest : moved);
        for (size_t v = 0; v < columns(core, MOVED); v++) {
            double place = places[v] > -reach ? places[v] : -reach;
            place = places[v] = place < reach ? place : reach;
            low = place < low ? place : low;
            high = place > high ? place : high;
        }
    }
    return (Nodes){(int)floor(low) - 1, (int)(floor(high) - floor(low)) + 4};
}

static void find_heads(Core *core, const Grid *grid) {
    const double *field = vector(core, FIELD), *at_rest = row(core, VERTICES, 2), *deck = row(core, VERTICES, 3);
    double per_level = 1 / vector(core, CONSTANTS)[DEEPEST], per_depth = 1 / vector(core, CONSTANTS)[DEPTH];
    double *moved = vector(core, MOVED);
    size_t count = columns(core, MOVED);
    for (size_t v = 0; v < count; v++, moved++) {
        Nearby near = nearby(field, grid, moved[ALONG * count], moved[ACROSS * count]);
        double z = moved[HEIGHT * count], elevation = column_at(near, ELEVATION), under = elevation - z;
        if (under > 0) {
            double stretch = 1 + elevation * per_depth;
            moved[HEAD * count] = head_at(near, under * per_level / (stretch > 0.1 ? stretch : 0.1)) - z;
            if (deck[v] != 0) alert(core, DECK_IMMERSED);
        } else {
            double slope = column_at(near, SLOPE);
            moved[HEAD * count] = under * (slope < 0.9 ? 1 - slope : 0.1);
        }
    }
    moved = vector(core, MOVED);
    for (size_t v = 0; v < count; v++, moved++) {
        if (at_rest[v] > 0) continue;
        Nearby near = nearby(field, grid, moved[ALONG_AT_REST * count], moved[ACROSS_AT_REST * count]);
        moved[LINEAR_HEAD * count] += head_at(near, -at_rest[v] * per_level);
    }
}

static inline Vector whole(double a, double b, double c) {
    double total = a + b + c;
    return scaled(1.0 / 12, (Vector){total + a, total + b, total + c});
}

static Vector tip(double a, double b, double c) {
    double to_b = a / (a - b), to_c = a / (a - c);
    return scaled(a * to_b * to_c / 12, (Vector){4 - to_b - to_c, to_b, to_c});
}

static inline Vector wetted(double a, double b, double c) {
    int wet = (a > 0) + (b > 0) + (c > 0);
    if (wet == 3) return whole(a, b, c);
    if (wet == 0) return (Vector){0, 0, 0};
    Vector part;
    if ((b > 0) == (c > 0)) {
        part = tip(a, b, c);
    } else if ((a > 0) == (c > 0)) {
        part = tip(b, c, a);
        part = (Vector){part.z, part.x, part.y};
    } else {
        part = tip(c, a, b);
        part = (Vector){part.y, part.z, part.x};
    }
    return wet == 1 ? part : plus(whole(a, b, c), -1, part);
}

static void press(Core *core, double *forces) {
    const double *heads = row(core, MOVED, HEAD), *linear = row(core, MOVED, LINEAR_HEAD);
    size_t count = columns(core, MOVED);
    clear(forces, 3 * count);
    for (size_t i = 0; i < rows(core, TRIANGLES); i++) {
        const double *triangle = row(core, TRIANGLES, i);
        int at[3] = {(int)triangle[0], (int)triangle[1], (int)triangle[2]};
        Vector shares = wetted(heads[at[0]], heads[at[1]], heads[at[2]]), area = three(triangle + 3);
        if (triangle[6] != 0) shares = plus(shares, -1, whole(linear[at[0]], linear[at[1]], linear[at[2]]));
        if (shares.x == 0) continue;
        double share[3] = {shares.x, shares.y, shares.z};
        for (int corner = 0; corner < 3; corner++) {
            double *force = forces + at[corner];
            force[0] -= share[corner] * area.x;
            force[count] -= share[corner] * area.y;
            force[2 * count] -= share[corner] * area.z;
        }
    }
}

void add_pressure(Core *core, double *loads, size_t count) {
    const double *constants = vector(core, CONSTANTS);
    int long_crests = (double)rows(core, FIELD) == constants[NODES];
    double yaw = turning(core) ? vector(core, FRAME)[2] : 0, *forces = vector(core, MOVED);
    double axis = long_crests && columns(core, WAVES) ? row(core, WAVES, 1)[0] : yaw;
    move(core, axis - yaw);
    Grid grid = {nodes(core, ALONG, ALONG_AT_REST), long_crests ? (Nodes){0, 1} : nodes(core, ACROSS, ACROSS_AT_REST)};
    fill_field(core, axis, grid);
    find_heads(core, &grid);
    press(core, forces);

    double roll = row(core, MOTION, 0)[3], pitch = row(core, MOTION, 0)[4];
    Matrix turn = rotation(roll, pitch, 0);
    Vector force = three(loads), moment = three(loads + 3);
    for (size_t r = 0; r < count; r++)
        loads[r] +=
            constants[DENSITY] * constants[GRAVITY] * dot(core, forces, row(core, FIELDS, r), columns(core, FIELDS));
    add_three(core, WEIGHTS, 0, scaled(constants[GRAVITY], plus((Vector){-pitch, roll, 1}, -1, turn.z)), loads, count);
    if (turning(core)) return;
    if (columns(core, WAVES) && fabs(row(core, MOTION, 0)[5]) > 15 * (PI / 180)) alert(core, YAWED);
    force = plus(plus(three(loads), -1, force), 1, water_load(core, 0));
    moment = plus(plus(three(loads + 3), -1, moment), 1, water_load(core, 3));
    Vector gained = plus(to_earth(turn, moment), -1, moment);
    add_three(core, AS_INERTIA, 0, plus(to_earth(turn, force), -1, force), loads, count);
    add_three(core, AS_INERTIA, 3, (Vector){0, gained.y, gained.z}, loads, count);
}
