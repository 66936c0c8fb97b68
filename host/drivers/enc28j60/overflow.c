/* ENC28J60: overflows of the receive ring, which can leave the receiver deaf.
 *
 * A deaf receiver looks like a quiet network. So silence after an overflow earns only a reset of
 * the receiver, which nobody can notice. The chip is restarted once it is seen to miss frames. */
#include "private.h"

enum { SILENT_POLLS_UNTIL_PROBATION = 10, MISSES_UNTIL_RESTART = 3 };

/* The flag says that frames were lost, not how many. */
static bool take_overflow(dot3_enc28j60 *chip) {
    if (!(dot3_enc_read(chip, EIR) & EIR_RXERIF) || !dot3_enc_check_alive(chip))
        return false;
    dot3_enc_clear_bits(chip, EIR, EIR_RXERIF);
    dot3_enc_clear_bits(chip, ESTAT, ESTAT_BUFER);
    chip->port.counters[DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS]++;
    return true;
}

/* On probation the address filter is open, so that whatever is on the line must reach the ring. */
static void begin_probation(dot3_enc28j60 *chip) {
    if (!dot3_enc_stop_receiver(chip))
        return;
    chip->hearing = (dot3_enc28j60_hearing){.stage = HEARING_ON_PROBATION};
    bool frame_just_came = dot3_enc_read(chip, EPKTCNT) > 0;
    if (!frame_just_came)
        dot3_enc_reset_ring(chip);
    dot3_enc_apply_mac(chip);
}

static void trust_again(dot3_enc28j60 *chip) {
    bool filter_is_open = chip->hearing.stage == HEARING_ON_PROBATION;
    chip->hearing = (dot3_enc28j60_hearing){.stage = HEARING_TRUSTED};
    if (filter_is_open && dot3_enc_stop_receiver(chip))
        dot3_enc_apply_mac(chip);
}

static bool should_hear(dot3_enc28j60 *chip) {
    return (chip->port.mac.flags & DOT3_MAC_FLAG_RECEIVE) && dot3_enc_read(chip, EPKTCNT) == 0;
}

void dot3_enc_watch_hearing(dot3_enc28j60 *chip) {
    dot3_enc28j60_hearing *hearing = &chip->hearing;
    bool overflowed = take_overflow(chip);
    bool frames_came = overflowed || hearing->line_was_busy;
    hearing->line_was_busy = false;
    if (hearing->heard)
        trust_again(chip);

    if (hearing->stage == HEARING_TRUSTED) {
        if (overflowed) {
            hearing->stage = HEARING_DOUBTED;
            hearing->old_entries = dot3_enc_read(chip, EPKTCNT);
        }
    } else if (hearing->stage == HEARING_DOUBTED) {
        if (should_hear(chip) && ++hearing->polls >= SILENT_POLLS_UNTIL_PROBATION)
            begin_probation(chip);
    } else if (frames_came && should_hear(chip) && ++hearing->polls >= MISSES_UNTIL_RESTART) {
        chip->running = false;
    }
}

void dot3_enc_note_entry(dot3_enc28j60 *chip) {
    dot3_enc28j60_hearing *hearing = &chip->hearing;
    if (hearing->old_entries > 0)
        hearing->old_entries--;
    else if (hearing->stage != HEARING_TRUSTED)
        hearing->heard = true;
}

/* A deaf receiver may not even flag what it loses. The PHY still shows a frame while it lasts. */
void dot3_enc_note_empty_ring(dot3_enc28j60 *chip) {
    dot3_enc28j60_hearing *hearing = &chip->hearing;
    hearing->old_entries = 0;
    if (hearing->stage == HEARING_ON_PROBATION && !hearing->line_was_busy)
        hearing->line_was_busy = dot3_enc_line_is_busy(chip);
}
