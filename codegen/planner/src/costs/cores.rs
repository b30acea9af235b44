//! What each operation takes on a typical core of each instruction set.
//!
//! The figures are sustained rates in real kernels, which are below the peaks in vendors' manuals.

/// An amount for each kind of execution unit.
#[derive(Clone, Copy)]
pub struct Units {
    /// Any vector unit. Multiplications and shuffles count here too.
    pub vector: f64,
    pub multiply: f64,
    pub shuffle: f64,
    pub load: f64,
    pub store: f64,
}

pub const IDLE: Units = Units { vector: 0.0, multiply: 0.0, shuffle: 0.0, load: 0.0, store: 0.0 };

/// What one operation takes.
#[derive(Clone, Copy)]
pub struct Timing {
    /// How many times it occupies each kind of unit.
    pub uses: Units,
    /// Cycles from its start to its result.
    pub latency: f64,
}

pub struct Core {
    /// How many operations each kind of unit starts in a cycle.
    pub per_cycle: Units,
    /// How many operations can wait for their operands at once.
    pub window: usize,
    /// The cycles that counting and jumping add to each turn of a loop.
    pub turn: f64,
    pub add: Timing,
    pub negate: Timing,
    pub multiply: Timing,
    pub multiply_add: Timing,
    /// A shuffle in which each lane stays where it is.
    pub blend: Timing,
    /// A shuffle that treats each block alike.
    pub shuffle: Timing,
    /// A shuffle that rearranges each block in its own way.
    pub shuffle_each_block: Timing,
    pub move_blocks: Timing,
    pub shuffle_anywhere: Timing,
    pub load: Timing,
    /// Of more than a block, off its natural alignment, so that it often straddles two cache lines.
    pub unaligned_load: Timing,
    /// Of less than a register, which is filled with copies.
    pub repeating_load: Timing,
    /// Of each block from a place of its own.
    pub scattered_load: Timing,
    /// Of four blocks from two places.
    pub load_of_halves: Timing,
    pub store: Timing,
    pub unaligned_store: Timing,
    /// Of a register's low lanes.
    pub low_store: Timing,
    /// Of whole blocks other than the first.
    pub high_block_store: Timing,
    /// Of less than a block, from lanes other than the first.
    pub high_lane_store: Timing,
}

const fn adding(vector: f64, latency: f64) -> Timing {
    Timing { uses: Units { vector, ..IDLE }, latency }
}

const fn multiplying(vector: f64, latency: f64) -> Timing {
    Timing { uses: Units { vector, multiply: 1.0, ..IDLE }, latency }
}

const fn shuffling(vector: f64, shuffle: f64, latency: f64) -> Timing {
    Timing { uses: Units { vector, shuffle, ..IDLE }, latency }
}

pub const NOTHING: Timing = Timing { uses: IDLE, latency: 0.0 };

impl Timing {
    const fn loading(self, load: f64) -> Timing {
        Timing { uses: Units { load, ..self.uses }, ..self }
    }

    const fn storing(self, store: f64) -> Timing {
        Timing { uses: Units { store, ..self.uses }, latency: 0.0 }
    }
}

/// A constant is loaded once in each run, long before it is needed.
pub const CONSTANT: Timing = NOTHING.loading(1.0);

/// From integers to floats: an extension and a conversion.
pub const WIDEN: Timing = shuffling(2.0, 1.0, 7.0);

/// The way back, to 32, 16 and 8 bits: a limit, a conversion, and the packing.
pub const NARROW: [Timing; 3] =
    [adding(3.0, 6.0), shuffling(4.0, 2.0, 11.0), shuffling(5.0, 3.0, 13.0)];

/// The same for two registers of 16 bits together, and for four of 8 bits.
pub const PACK: [Timing; 2] = [shuffling(6.0, 2.0, 9.0), shuffling(12.0, 4.0, 11.0)];

/// It is not pipelined, and holds up a multiplier.
pub const SQUARE_ROOT: Timing = multiplying(5.0, 15.0);

const LOAD: Timing = Timing { latency: 7.0, ..NOTHING }.loading(1.0);

/// Between AMD's Zen and Intel's recent cores, fitted to Zen 3.
pub const AVX2: Core = Core {
    per_cycle: Units { vector: 2.9, multiply: 2.0, shuffle: 1.5, load: 1.5, store: 1.0 },
    window: 40,
    turn: 0.0,
    add: adding(1.0, 3.5),
    negate: adding(1.0, 1.5),
    multiply: multiplying(1.0, 3.5),
    multiply_add: multiplying(1.0, 4.5),
    blend: adding(0.6, 1.5),
    shuffle: shuffling(1.0, 1.0, 1.5),
    shuffle_each_block: shuffling(1.0, 1.0, 3.0).loading(0.5),
    move_blocks: shuffling(1.1, 1.4, 3.0),
    shuffle_anywhere: shuffling(2.2, 2.6, 7.0),
    load: LOAD,
    unaligned_load: LOAD.loading(1.4),
    repeating_load: LOAD,
    scattered_load: adding(0.6, 9.0).loading(2.0),
    load_of_halves: adding(0.6, 9.0).loading(2.0),
    store: NOTHING.storing(1.0),
    unaligned_store: NOTHING.storing(1.6),
    low_store: NOTHING.storing(1.0),
    high_block_store: shuffling(0.65, 0.65, 0.0).storing(1.0),
    high_lane_store: shuffling(1.0, 1.0, 0.0).storing(1.0),
};

/// The same core on SSE2 or scalars. Two-operand instructions need copies, a multiply-add is two
/// instructions, and no load repeats.
pub const SSE2: Core = Core {
    per_cycle: Units { vector: 2.6, ..AVX2.per_cycle },
    multiply_add: multiplying(2.0, 7.0),
    repeating_load: shuffling(1.0, 1.0, 7.0).loading(1.0),
    ..AVX2
};

/// AMD's Zen 4, which runs 512 bits as two halves. Its adders stand idle for most of a transform,
/// so an addition counts little and a multiplication much.
pub const HALVED_AVX512: Core = Core {
    per_cycle: Units { vector: 1.75, multiply: 1.0, shuffle: 1.0, load: 1.0, store: 0.55 },
    add: adding(0.65, 3.5),
    multiply: multiplying(1.35, 3.5),
    multiply_add: multiplying(1.35, 4.5),
    blend: adding(0.9, 1.5),
    shuffle: shuffling(1.0, 0.67, 1.5),
    move_blocks: shuffling(1.05, 1.0, 3.0),
    // With its table it has three operands, and so takes the turn of a multiply-add.
    shuffle_anywhere: Timing {
        uses: Units { vector: 1.4, multiply: 1.0, shuffle: 1.0, load: 0.2, store: 0.0 },
        latency: 4.5,
    },
    scattered_load: shuffling(3.5, 2.5, 11.0).loading(4.0),
    load_of_halves: adding(1.0, 9.0).loading(1.5),
    low_store: NOTHING.storing(0.55),
    high_block_store: shuffling(0.7, 0.6, 0.0).storing(0.55),
    high_lane_store: shuffling(1.4, 0.9, 0.0).storing(0.55),
    ..AVX2
};

/// AMD's Zen 5, which runs 512 bits at once. It can start four operations in a cycle, but
/// only two of one kind, and a transform's come in long runs of one kind.
pub const ZEN5_AVX512: Core = Core {
    per_cycle: Units { vector: 2.7, multiply: 2.0, shuffle: 1.5, load: 1.8, store: 0.7 },
    window: 60,
    add: adding(1.2, 2.2),
    negate: adding(1.2, 2.0),
    multiply: multiplying(1.2, 3.0),
    multiply_add: multiplying(0.95, 4.25),
    blend: adding(1.05, 2.0),
    shuffle: shuffling(0.6, 0.6, 2.0),
    shuffle_each_block: shuffling(0.8, 0.6, 2.0).loading(0.2),
    move_blocks: shuffling(1.0, 1.0, 4.5),
    shuffle_anywhere: shuffling(1.45, 1.0, 5.5).loading(0.2),
    unaligned_load: LOAD.loading(2.45),
    repeating_load: LOAD.loading(0.85),
    scattered_load: adding(1.7, 13.0).loading(4.0),
    load_of_halves: adding(0.9, 9.0).loading(2.0),
    unaligned_store: NOTHING.storing(1.7),
    high_block_store: shuffling(0.2, 0.2, 0.0).storing(1.2),
    ..AVX2
};

/// Intel's server cores at 512 bits, fitted to Ice Lake. Two units do everything, only one of them
/// shuffles, and a load takes about a cycle, whatever it reads.
pub const INTEL_AVX512: Core = Core {
    per_cycle: Units { vector: 2.0, multiply: 2.0, shuffle: 1.0, load: 1.1, store: 0.9 },
    window: 80,
    add: adding(1.0, 4.0),
    multiply: multiplying(1.0, 4.0),
    multiply_add: multiplying(1.0, 4.0),
    blend: adding(1.0, 1.0),
    shuffle: shuffling(1.0, 1.0, 1.0),
    shuffle_each_block: shuffling(1.0, 1.0, 1.0).loading(0.5),
    move_blocks: shuffling(1.0, 1.0, 3.0),
    shuffle_anywhere: shuffling(1.0, 1.0, 3.0).loading(0.5),
    unaligned_load: LOAD.loading(2.0),
    scattered_load: adding(3.0, 11.0).loading(4.0),
    load_of_halves: adding(1.0, 9.0).loading(2.0),
    unaligned_store: NOTHING.storing(2.0),
    high_block_store: NOTHING.storing(1.0),
    ..AVX2
};

/// Between Arm's Neoverse and Apple's cores, from their models in `llvm-mca`. Each of two to four
/// vector units does everything, and loads and stores come in pairs.
pub const NEON: Core = Core {
    per_cycle: Units { vector: 3.0, multiply: 3.0, shuffle: 3.0, load: 2.5, store: 1.5 },
    window: 160,
    turn: 0.7,
    add: adding(1.0, 2.5),
    negate: adding(1.0, 2.0),
    multiply: multiplying(1.0, 3.5),
    multiply_add: multiplying(1.0, 4.0),
    shuffle: adding(1.0, 2.0),
    load: LOAD.loading(0.8),
    repeating_load: adding(1.0, 8.0).loading(1.0),
    store: NOTHING.storing(0.6),
    low_store: NOTHING.storing(0.8),
    high_lane_store: adding(1.0, 0.0).storing(1.0),
    ..AVX2
};

/// On NEON, the copy of an operand that is still needed after an instruction has overwritten it.
/// Some cores copy by renaming, but it must still be fetched and decoded.
pub const NEON_COPY: f64 = 1.0;

/// What a shuffle counts on NEON if a load or store does it. It still takes a vector unit, but is
/// no instruction to fetch and decode.
pub const NEON_MEMORY_SHUFFLE: f64 = 0.5;

/// What NEON's insertion counts beside another shuffle's 1, since it may need such a copy.
pub const NEON_INSERTION: f64 = 1.3;

/// No core keeps its busiest unit fed all the time. This share of the estimate is that unit's
/// time, and the rest is the vector units' time plus [`IN_THE_WAY`].
pub const BUSIEST_SHARE: f64 = 0.4;

/// The cycles by which each use of another unit holds up the vector units.
pub const IN_THE_WAY: Units = Units { shuffle: 0.2, load: 0.2, store: 1.0 / 3.0, ..IDLE };

/// What each use of a unit counts when the ways to do one step are compared, before any schedule.
pub const STEP_PRICES: Units =
    Units { vector: 1.0, multiply: 0.0, shuffle: 0.2, load: 0.4, store: 1.1 };

/// Time over estimate for AVX-512 on [`HALVED_AVX512`], relative to the same for AVX2. To measure
/// it, run the `single` benchmarks under `KRONEL_ISA=avx2` and `avx512-quad`.
pub const HALVED_CORRECTION: f64 = 1.25;

/// The same for AVX2's instructions with 32 registers. The compiler spills more than the estimate
/// does, so more is saved.
pub const NARROW_CORRECTION: f64 = 0.95;

/// The same on [`INTEL_AVX512`].
pub const INTEL_CORRECTION: f64 = 1.15;

/// The cycles that 512 bits add to a call there, which is most of a small kernel.
pub const INTEL_CALL: f64 = 6.0;

/// The same two on [`ZEN5_AVX512`].
pub const ZEN5_CORRECTION: f64 = 1.1;
pub const ZEN5_CALL: f64 = 4.0;

/// A variant that takes twice as many transforms is twice the code, so it must win by this share.
pub const GROUP_MARGIN: f64 = 0.03;

/// A loop of at most this many instructions needs no such margin, if its turns cost anything.
pub const SHORT_LOOP: usize = 128;
