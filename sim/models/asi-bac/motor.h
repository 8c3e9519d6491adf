// Carries the drive through plant time. Each variable moves in a straight line to a goal a small step away, and
// one timer waits for the first to arrive. Steps depend on the state alone, never on who looks or when, and once
// nothing moves the timer stays off.
#pragma once

#include "clock/clock.h"
#include "models/asi-bac/drive.h"

typedef struct {
    double from, to;
    Nanos takes;
} Leg;

typedef struct {
    Conditions conditions;
    Operating operating; // as of `since`
    Nanos since;
    Leg legs[DRIVE_VARS];
    double turns; // the electrical angle at `since`, from 0 to 1
    bool disturbed;
    Timer timer;
    void (*stepped)(void *owner);
    void *owner;
} Motor;

// At rest, with a full battery. `stepped` runs after each step that the timer takes.
void motor_init(Motor *motor, Clock *plant, void (*stepped)(void *owner), void *owner);
// Does nothing if the conditions are those in force.
void motor_command(Motor *motor, const Conditions *conditions);
// Call motor_command() after, before time passes.
void motor_set(Motor *motor, DriveVar variable, double value);
double motor_value(const Motor *motor, DriveVar variable);
// The electrical angle, from 0 to 1.
double motor_angle(const Motor *motor);
