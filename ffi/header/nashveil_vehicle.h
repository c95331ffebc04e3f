/*
 * A whole vehicle: it agrees on a plan with its partner, keeps its owner's secret, and tells your firmware
 * what to do. It is one handle and one buffer. `nashveil compile` writes its configuration and the buffer's
 * size; you give it a nashveil_board, with a key and some flash. c-examples/vehicle.c is a whole main loop.
 *
 *   nashveil_vehicle_provision   once in the device's life
 *   nashveil_vehicle_boot        at each start; the vehicle goes on where it was
 *   nashveil_vehicle_poll        in a loop: gives a frame to send, and a duty such as GO_TO or HAND_OVER
 *   nashveil_vehicle_receive     a frame from the partner
 *   nashveil_vehicle_propose     a new mission; _propose_mission can also name its outcomes or a robot
 *   nashveil_vehicle_report      the duty is done, the way is blocked, or the vehicle leaves the job
 *
 * TERMS
 *   player       one of the two vehicles: 0 or 1. The holder is the one that has the parcel
 *   address      tells the robots of a fleet apart: the identity that each was provisioned with
 *   outcome      a way for the job to end. Each owner ranks them, in private
 *   secret       a part of that ranking that must not get out, such as "a is better than c"
 *   veil         the ranking with its secrets taken out; no answer from it can show them
 *   ledger       the other way to keep secrets: answer truly, record it, and stop before one is out
 *   model        the public rules of the job
 *   landmark     a named place. A zone is an area in which one holder moves freely
 *   mission      a start, closed landmarks, and the outcomes that count as done. A job is one run of a mission
 *   plan         legs from landmark to landmark, and how each vehicle punishes the other for leaving them
 *   equilibrium  a plan that neither gains by leaving. If a vehicle concedes, the plan may not be one
 *   mediator     the part of one vehicle that asks both and finds the plan. It learns no secret
 *
 * The library never allocates, does no I/O and has no locks. Keep the handle `static`, never copy it, and make
 * one call on it at a time. Unless a call says otherwise, it keeps nothing that it is given, takes constant time,
 * and fails only for a bad pointer or handle. nashveil_common.h has these rules in full, and the errors, which are
 * named here without their prefix NASHVEIL_ERROR_.
 */

#ifndef NASHVEIL_VEHICLE_H
#define NASHVEIL_VEHICLE_H

#include "nashveil_common.h"
#include "nashveil_config.h"
#include "nashveil_flash.h"

//> begin

struct nashveil_vehicle;
struct nashveil_board;
struct nashveil_duty;
struct nashveil_proposal;
struct nashveil_job_info;

//> vehicle/boot.rs vehicle/job.rs

//> nashveil_vehicle_propose nashveil_vehicle_propose_mission nashveil_vehicle_describe

//> vehicle/mod.rs nashveil_board vehicle/duty.rs vehicle/mission.rs

/* For C and C++. An initialiser sets `size`, and every other field to its default. */
#define NASHVEIL_BOARD_INIT { sizeof(nashveil_board), NULL, NULL, NULL, NULL, NULL, NULL }
#define NASHVEIL_PROPOSAL_INIT { sizeof(nashveil_proposal), 0, 0, NULL, 0, NULL, 0, 0, 0, 0, 0 }
#define NASHVEIL_JOB_INFO_INIT { sizeof(nashveil_job_info), NULL, 0, 0, 0, 0, 0, 0, 0 }

//> end

#endif
