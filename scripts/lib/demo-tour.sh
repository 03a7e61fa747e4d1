# shellcheck shell=bash
# The demo's tour. Every picture, event and error in it is read back from the daemon.

heading() {
    [[ ! -t 1 ]] || sleep 1.5
    printf '\n== %s\n' "$1"
}

# Prints a segpanelctl command as one would type it, and runs it.
typed() {
    local word line='$ segpanelctl'
    for word in "$@"; do
        [[ $word =~ ^[-[:alnum:]./,:]+$ ]] || word="'$word'"
        line+=" $word"
    done
    echo "$line"
    ctl "$@"
}

# Draws the next COUNT pictures of $panel, without their titles.
look() {
    timeout --foreground "$TIMEOUT" "$CTL" -c "${config:?}" watch "$panel" --count "${1:-1}" |
        sed -e "/\/$panel/d" -e '/^leds: [a-z]* off\(, [a-z]* off\)*$/d' -e 's/^./    &/'
}

tour_content() {
    heading "Numbers sit right, and are rounded to fit"
    typed show front -3.5
    look
    typed show front 3.14159265
    look
    heading "A unit keeps its place"
    typed show front 21.4567°C
    look
    heading "A missing value shows as dashes"
    typed show front unavailable
    look
    heading "What does not fit scrolls"
    typed show front 'HELLO SEGPANEL'
    look 3
    heading "A clock ticks by itself"
    typed send front set '{"clock":"%H:%M:%S"}'
    look 2
    heading "A bar graph"
    typed send front set '{"bar":60}'
    look
}

tour_attention() {
    heading "Digits flash"
    typed show front 123456
    typed flash front 4,5
    look
    ctl flash front off
    heading "LEDs have names"
    typed send front led/alarm flash
    look
    ctl send front led/alarm off
    heading "A notification covers the content, which then returns"
    typed notify front door --hold
    look
    typed notify front ''
    look
}

# Starts listening for one event, which `hear` then prints.
listen() {
    : >"${work:?}/keys.log"
    spawn timeout --foreground "$TIMEOUT" "$CTL" -c "$config" keys front --count 1 \
        </dev/null >"$work/event" 2>"$work/keys.log"
    listener=$!
    await "$listener" grep -q waiting "$work/keys.log" || fail "cannot listen for keys"
}

hear() {
    wait "$listener" || fail "no event came"
    echo "    event: $(<"$work/event")"
}

shows_four_marks() {
    ctl watch front --once --json | grep -E '"segments":\[(0,)*(64,){3}64(,0)*\]'
}

tour_keys() {
    local key
    heading "A key pressed in the chip model arrives as an event"
    listen
    typed send front simulate/ok tap
    hear
    heading "A code is masked as it is typed, and sent as one event"
    listen
    for key in 0 0 4 2; do typed send front simulate/$key tap; done
    await "$listener" shows_four_marks || fail "the code was not echoed"
    look
    typed send front simulate/enter tap
    hear
}

tour_refusal() {
    local status=0
    heading "A command that cannot work is refused, and changes nothing"
    typed send front brightness 50 2>&1 || status=$?
    ((status == 65)) || fail "the command was not refused"
    look
}

frame_has() {
    ctl watch "$panel" --once --json | grep -F "$1"
}

tour_timer() {
    local panel=timer file=config/examples/kitchen-timer.conf daemon
    heading "A second panel is a kitchen timer, with no program but $file"
    start_daemon kitchen timer $file
    daemon=$!
    typed send timer simulate/add tap
    await "$daemon" frame_has '"segments":[0,6,63,63]' || fail "the key added no minute"
    look
    heading "It counts down by itself, and then sounds its buzzer"
    typed value timer left 0:02
    typed send timer simulate/start tap
    await "$daemon" frame_has '"buzzer":"flash"' || fail "the timer did not ring"
    look
}

tour() {
    local panel=front
    echo "A simulated ZLG72128 with six digits, two colons, three LEDs and a keypad."
    tour_content
    tour_attention
    tour_keys
    tour_refusal
    tour_timer
    printf '\nRun scripts/demo in a terminal to play with a panel, or add --web for a browser.\n'
}
