// The hooks behind the ATC-900's map. The setpoints' own are in setpoints.h.
#pragma once

#include "models/eaton-atc900/atc900.h"

typedef double ReadHook(const Device *device, const Point *point);
typedef void WordsHook(const Device *device, const Point *point, uint16_t *words);
typedef void WriteHook(Device *device, const Point *point, double value);

// Point.arg is a Flag, a Defect (with the Side in Point.index), an Alarm, or a Side.
ReadHook atc900_read_flag, atc900_read_defect, atc900_read_alarm, atc900_read_source_status;
ReadHook atc900_read_primary_status, atc900_read_secondary_status, atc900_read_cause;

typedef enum {
    TIMER_TDES,
    TIMER_TDNE,
    TIMER_TDEN,
    TIMER_TDEC,
    TIMER_TDN,
    TIMER_TDEF,
    TIMER_TDNF,
    TIMER_PRE_TRANSFER,
    TIMER_POST_TRANSFER,
    TIMER_ENGINE_RUN,
    TIMER_SYNC,
    TIMER_UNBALANCE, // these three with the Side in Point.index
    TIMER_DISCONNECT,
    TIMER_RECONNECT,
} TimerKind;
ReadHook atc900_read_timer;

// Point.arg is a Channel, a Side, or a PowerKind.
typedef enum { POWER_ACTIVE, POWER_REACTIVE, POWER_APPARENT, POWER_FACTOR } PowerKind;
ReadHook atc900_read_channel, atc900_read_unbalance, atc900_read_power, atc900_read_current_unbalance;
ReadHook atc900_read_volts_apart, atc900_read_hertz_apart, atc900_read_degrees_apart;

// Point.index is the I/O group and Point.arg the terminal in it; for a function, Point.arg is an InputFunction.
ReadHook atc900_read_function, atc900_read_contact, atc900_read_relay;
WriteHook atc900_write_contact, atc900_write_relay;
bool atc900_relay_is_remote(const Atc900 *atc, const Point *point);

typedef enum {
    COMMAND_RESET_ALARMS,
    COMMAND_START_TEST,
    COMMAND_CANCEL_TEST,
    COMMAND_BYPASS,
    COMMAND_RETRANSFER,
    COMMAND_GO_TO_EMERGENCY,
    COMMAND_CANCEL_GO_TO_EMERGENCY,
} Command;
ReadHook atc900_read_nothing;
WriteHook atc900_write_command;

// Point.index is a CounterKind.
ReadHook atc900_read_counter;
WriteHook atc900_write_counter, atc900_write_reset;
WordsHook atc900_read_changed_stamp, atc900_read_reset_stamp;

// With Point.arg set, the transfer time is 0 unless the load is on the emergency source.
ReadHook atc900_read_transfer_time;
WordsHook atc900_read_transfer_stamp;

// Point.index is a RecordKind. For validity, Point.arg is the word; the mask has no argument.
ReadHook atc900_read_validity, atc900_read_validity_mask, atc900_read_event_code;
WordsHook atc900_read_event_stamp, atc900_read_adjusted_stamp;

// Point.index is the capture, and Point.arg a Channel.
WordsHook atc900_read_capture_stamp, atc900_read_samples;

// Point.arg is a DatePart.
ReadHook atc900_read_weekday;
WriteHook atc900_write_clock;

ReadHook atc900_read_line, atc900_read_id, atc900_read_firmware;
WriteHook atc900_write_line, atc900_write_id, atc900_write_firmware;
