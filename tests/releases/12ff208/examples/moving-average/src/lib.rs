//! A moving average on a ring buffer, with a running sum so that a tick costs the same at any length.
//!
//! The contract describes the plain way to do it, with a shift register, which exists only in the proof.
//! `cargo kairos verify -p moving-average` shows that the two agree, that the index stays in bounds,
//! that the sum never overflows and that the cast back to `i16` loses nothing.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! {
    const LENGTH: u8 = 4;

    /// The mean of the last four samples. The first sample stands in for those before it.
    node moving_average(
        /// The latest reading.
        sample: i16,
        /// Forget the earlier samples, as after a change of channel.
        restart: bool,
    ) returns (
        /// The mean, rounded towards zero.
        average: i16,
    )

    locals
        ring: [i16; LENGTH];
        /// The slot that the next sample overwrites.
        oldest: u8;
        sum: i32;

    observers
        /// The samples that count, newest first.
        recent: [int; LENGTH] = [sample; LENGTH] ->
            if restart then [sample; LENGTH] else [sample, pre(recent[0]), pre(recent[1]), pre(recent[2])] end;

    action fill() {
        ring, oldest := [sample; LENGTH], 0;
        sum := sample as i32 * LENGTH as i32;
        average := sample;
    }
    action push() {
        sum := sum - ring[oldest] as i32 + sample as i32;
        ring[oldest] := sample;
        oldest := (oldest + 1) % LENGTH;
        average := (sum / LENGTH as i32) as i16;
    }

    contracts
        /// The running sum never drifts.
        ensures is_the_mean: G (average == (recent[0] + recent[1] + recent[2] + recent[3]) / LENGTH);
        /// The filter never overshoots its samples.
        ensures never_overshoots: G (
            (exists k in 0..=3: recent[k] <= average) and (exists k in 0..=3: recent[k] >= average)
        );
        /// A steady signal comes through exactly.
        ensures settles_exactly: G ((forall k in 0..=3: recent[k] == sample) => average == sample);
        /// A restart leaves no trace of the old signal.
        ensures restarts_cleanly: G (restart => average == sample);

    states
        /// Before the first sample.
        Empty(init),
        /// The ring is full.
        Filtering;

    invariants
        in Filtering:
            oldest < LENGTH;
            sum == recent[0] + recent[1] + recent[2] + recent[3];
            forall k in 0..=3: ring[(oldest + 3 - k) % LENGTH] == recent[k];

    transitions
        Empty:
            to Filtering { fill(); }
        Filtering:
            to Filtering when restart { fill(); }
            to Filtering { push(); }
    end
}
