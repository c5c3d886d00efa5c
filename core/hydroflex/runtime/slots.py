"""Where everything lies in the one flat array of a running model."""

# The parameters, in the order of the variable table. Initial positions and then inputs follow them.
HS, TP, GAMMA, AMPLITUDE, PERIOD, HEADING, RAMP, CURRENT_SPEED, CURRENT_HEADING = range(9)
SPREADING, SWELL_HS, SWELL_TP, SWELL_GAMMA, SWELL_HEADING = range(9, 14)
SEED, COMPONENTS, ORDER, CONVOLUTION, EQUILIBRIUM, INITIAL = range(14, 20)

# The kinds of nonlinear load.
DRAG, SECOND_ORDER = range(2)

# The entries of CLOCK.
TIME, START, SUBSTEP, SUBSTEPS_SINCE_SYNC, PREVIOUS_TIME, KNOT = range(6)

# The entries of SETTINGS.
LONGEST_SUBSTEP, KNOT_SPACING, PREPARED_SUBSTEP = range(3)

# The blocks, each a vector or a matrix. Those before SETTINGS are the state.
(
    CLOCK,
    VALUES,  # parameters and inputs
    PREVIOUS_INPUTS,  # as they were at the start of the last step
    SIGNALS,  # what outputs are made of: slow states, complex fast states, modal forces, inputs, and
    # the nonlinear loads (kind, section row)
    PHASORS,  # cos(omega t) of every component, then sin(omega t)
    WAVE_FORCE,  # (2, mode): the force now, and its rate
    MEMORY_FORCE,  # (2, mode): the convolution at the last knot, and at the next
    HELD_LOAD,  # (mode,): the nonlinear load of the last substep
    HISTORY,  # (mode, knot): a ring of velocities
    SETTINGS,
    OMEGA,
    WAVE_LOADS,  # (row + 1, 2 component): on PHASORS
    KERNEL,  # (row * mode, lag), the longest lag first
    KERNEL_PEAKS,  # (row, mode): zero where the mode does not load the row
    INPUT_FORCES,  # (input, mode)
    EIGENVALUES,  # complex
    FAST_GAINS,  # (mode, complex fast state)
    FAST_SPANS,  # (mode, 2): the entries of FAST_GAINS that are not zero
    SLOW_POWERS,  # (power, slow * slow)
    SLOW_GAINS,  # (power, mode * slow)
    OUTPUT_MATRIX,  # (output, signal)
    OUTPUT_TERMS,  # (4, output): the constant; the rows of its wave load and convolution, or -1; whether it needs loads
    KINDS,  # those of nonlinear load that the model has
    DRAG_CURRENT,  # (direction,): the flow along each of the two directions of each strip
    DRAG_WAVES,  # (direction, 2 component): on PHASORS
    DRAG_MOTION,  # (direction, mode)
    DRAG_LOADS,  # (direction, row)
    GATHER,  # (component, 5): the first of two frequencies of the QTFs, the complex amplitude, and the two weights
    SQUARES,  # (term, 2 + 2 frequency): the row, by which they are sorted; a factor; and a vector on GATHERED
    # These depend on the length of the substep.
    ROTATION,  # PHASORS after one substep from zero
    FAST_STEP,  # complex
    SLOW_STEP,  # (slow, slow)
    FORCING,  # (power of time * mode, state)
    # These hold nothing between calls.
    INPUT_FORCE,  # (2, mode): at the start of the step, and its rate
    POLYNOMIAL,  # (power of time, mode): the force over a substep
    MOTION,  # (2, mode): the position and the velocity for nonlinear loads
    MEAN_PHASORS,  # PHASORS for nonlinear loads, with the ramp
    ROW_LOADS,
    GATHERED,  # complex, for each frequency of the QTFs
    SCRATCH,
) = range(40)
BLOCKS = SCRATCH + 1
