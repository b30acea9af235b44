//! One statement for each operation.

use super::fixed::FixedSource;
use super::memory::Memory;
use super::parameters::SCALES;
use crate::collecting::Collecting;
use crate::integer::fixed::format::FixedPoint;
use crate::kernel::Isa;
use crate::spec::Precision;
use crate::vector::neon;
use crate::vector::program::{
    Buffer, Fused, Op, Pass, Picks, Program, Read, Rounded, Shuffle, Value, ViewId,
};

/// What the values in the code are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect<'a> {
    /// The runtime's register type, named `V`, with its token in `isa`.
    Vector,
    /// Plain floats.
    Scalar,
    /// A `Linear` type.
    Generic,
    /// Integers that stand for fractions.
    Fixed(&'a FixedPoint),
}

pub(super) struct Writer<'a> {
    pub program: &'a Program,
    pub memory: &'a Memory,
    pub pass: &'a Pass,
    pub dialect: Dialect<'a>,
    /// Whether the compiler must be held to the schedule, which was measured to pay on AVX2 alone.
    pub pins_sums: bool,
    /// For each view that moves, the variable that holds its position.
    pub bases: Vec<Option<String>>,
}

impl Writer<'_> {
    /// `None` for a constant that is written where it is used.
    pub fn statement(&self, index: usize) -> Option<String> {
        let vector = self.dialect == Dialect::Vector;
        let name = |value| self.name(value);
        let is_converted =
            |view: ViewId| self.memory.converted(self.pass.views[view].buffer).is_some();
        let expression = match self.pass.ops[index] {
            Op::Store { value, first, len, view, offset } if is_converted(view) => {
                return Some(self.converted_store(value, first..first + len, view, offset));
            }
            Op::Load(view, read) if is_converted(view) => self.converted_load(view, read),
            Op::Pack(format, parts) => {
                let parts = parts[..format.per_word()].iter().map(|&part| name(part)).collect_vec();
                format!("rt::pack::<V, {format}, {}>([{}])", parts.len(), parts.join(", "))
            }
            Op::Mul(a, b) if self.loads_converted(a) => {
                format!("rt::products({}, {})", name(a), name(b))
            }
            Op::Store { value, first, len, view, offset } => {
                return Some(self.store(value, first, len, view, offset));
            }
            Op::Constant(ref lanes) if vector => self.constant(lanes),
            Op::Constant(_) => return None,
            Op::Load(view, read) => self.load(view, read),
            _ if matches!(self.dialect, Dialect::Fixed(_)) => self.in_fixed_point(index),
            Op::Unary(unary, a) => self.unary(unary, a),
            Op::Add(a, b) => self.in_order(format!("{} + {}", name(a), name(b))),
            Op::Sub(a, b) => self.in_order(format!("{} - {}", name(a), name(b))),
            Op::Neg(a) => format!("-{}", name(a)),
            Op::Mul(a, b) => self.product(a, b),
            Op::Fused(Fused::MulAdd, a, b, c) if vector => {
                format!("{}.mul_add({}, {})", name(a), name(b), name(c))
            }
            Op::Fused(Fused::MulSub, a, b, c) if vector => {
                format!("{}.mul_sub({}, {})", name(a), name(b), name(c))
            }
            Op::Fused(Fused::NegMulAdd, a, b, c) if vector => {
                format!("{}.neg_mul_add({}, {})", name(a), name(b), name(c))
            }
            Op::Fused(Fused::MulAdd, a, b, c) => format!("{} + {}", name(c), self.product(a, b)),
            Op::Fused(Fused::MulSub, a, b, c) => format!("{} - {}", self.product(a, b), name(c)),
            Op::Fused(Fused::NegMulAdd, a, b, c) => format!("{} - {}", name(c), self.product(a, b)),
            Op::Shuffle(kind, a, b, ref picks) => self.shuffle(kind, a, b, picks),
        };
        Some(format!("let {} = {expression};", name(Value(index as u32))))
    }

    fn in_fixed_point(&self, index: usize) -> String {
        let Dialect::Fixed(numbers) = self.dialect else { unreachable!("the caller has looked") };
        numbers.evaluate(&FixedSource(numbers), self.pass, &self.pass.ops[index], |value| {
            self.name(value)
        })
    }

    fn in_order(&self, sum: String) -> String {
        if self.pins_sums { format!("({sum}).now()") } else { sum }
    }

    pub fn name(&self, value: Value) -> String {
        match (&self.pass.ops[value.index()], self.dialect) {
            (Op::Constant(_), Dialect::Vector) => format!("c{}", value.0),
            // The only constant that stands alone is zero, which `Linear` has no other way to make.
            (Op::Constant(_), Dialect::Generic) => "rt::Linear::scale(x[0], 0.0)".into(),
            (Op::Constant(lanes), Dialect::Scalar) => {
                literal(lanes[0], self.program.machine.precision)
            }
            (Op::Constant(_), Dialect::Fixed(_)) => self.in_fixed_point(value.index()),
            _ => format!("v{}", value.0),
        }
    }

    fn product(&self, a: Value, by: Value) -> String {
        match (self.dialect, &self.pass.ops[by.index()]) {
            (Dialect::Generic, Op::Constant(lanes)) => {
                format!("{}.scale({})", self.name(a), literal(lanes[0], Precision::F64))
            }
            (Dialect::Generic, _) => format!("{}.scale({})", self.name(a), self.name(by)),
            _ => format!("{} * {}", self.name(a), self.name(by)),
        }
    }

    fn constant(&self, lanes: &[Rounded]) -> String {
        let literals =
            lanes.iter().map(|lane| literal(*lane, self.program.machine.precision)).collect_vec();
        match &literals[..] {
            [all] => format!("V::splat(isa, {all})"),
            _ => format!("V::new(isa, [{}])", literals.join(", ")),
        }
    }

    pub fn at(&self, view: ViewId, offset: usize) -> String {
        match &self.bases[view] {
            Some(base) if offset == 0 => base.clone(),
            Some(base) => format!("{base} + {offset}"),
            None => (self.pass.views[view].start + offset).to_string(),
        }
    }

    fn load(&self, view: ViewId, read: Read) -> String {
        let (buffer, machine) =
            (buffer_name(self.pass.views[view].buffer, self.program), self.program.machine);
        match read {
            Read::Run { offset, .. } if self.dialect != Dialect::Vector => {
                format!("{buffer}[{}]", self.at(view, offset))
            }
            Read::Run { offset, len } if len == machine.lanes => {
                format!("V::load(isa, {buffer}, {})", self.at(view, offset))
            }
            Read::Run { offset, len } => {
                format!("V::repeat{len}(isa, {buffer}, {})", self.at(view, offset))
            }
            Read::Blocks(offsets) => {
                if let Some(halves) = read.halves(machine) {
                    let [low, high] = halves.map(|offset| self.at(view, offset));
                    return format!("V::load_halves(isa, {buffer}, [{low}, {high}])");
                }
                let places = offsets[..machine.blocks()]
                    .iter()
                    .map(|&offset| self.at(view, offset))
                    .collect_vec();
                format!("V::load_blocks(isa, {buffer}, [{}])", places.join(", "))
            }
        }
    }

    fn store(&self, value: Value, first: usize, len: usize, view: ViewId, offset: usize) -> String {
        let (value, at) = (self.name(value), self.at(view, offset));
        let buffer = buffer_name(self.pass.views[view].buffer, self.program);
        match self.dialect {
            Dialect::Vector if len == self.program.machine.lanes => {
                format!("{value}.store({buffer}, {at});")
            }
            Dialect::Vector if self.program.machine.isa == Isa::Avx512 => {
                format!("{value}.store_apart::<{first}, {len}>({buffer}, {at});")
            }
            Dialect::Vector => format!("{value}.store_part::<{first}, {len}>({buffer}, {at});"),
            _ => format!("{buffer}[{at}] = {value};"),
        }
    }

    fn shuffle(&self, kind: Shuffle, a: Value, b: Value, picks: &Picks) -> String {
        let machine = self.program.machine;
        let permutation = neon::permutation(picks, a == b);
        let (a, b, lanes, block) = (self.name(a), self.name(b), machine.lanes, machine.block);
        let picks = picks[..lanes].iter().map(|&pick| pick.into()).collect_vec();
        // An immediate lists its fields from the last to the first.
        let binary = |fields: &[usize], modulus: usize| {
            let width = modulus.ilog2() as usize;
            let digits: Vec<String> = fields
                .iter()
                .rev()
                .map(|field| format!("{:0width$b}", field % modulus))
                .collect_vec();
            format!("0b{}", digits.concat())
        };
        if let Some(permutation) = permutation.filter(|_| machine.isa == Isa::Neon && lanes == 4) {
            return format!(
                "{a}.{}({})",
                permutation.method,
                if permutation.is_unary() { "" } else { &b }
            );
        }
        match kind {
            Shuffle::Neon => unreachable!("each of NEON's shuffles has a method"),
            _ if machine.isa == Isa::Avx512 => format!("{a}.select({b}, {picks:?})"),
            Shuffle::Halves if block == 4 => {
                format!("{a}.shuffle::<{}>({b})", binary(&picks[..4], 4))
            }
            Shuffle::Halves => format!("{a}.shuffle::<{}>({b})", binary(&picks, 2)),
            Shuffle::Zip => format!("{a}.zip_{}({b})", if picks[0] == 0 { "low" } else { "high" }),
            Shuffle::Blend => format!(
                "{a}.blend::<{}>({b})",
                binary(&picks.iter().map(|pick| pick / lanes).collect_vec(), 2)
            ),
            Shuffle::Blocks => {
                format!("{a}.blocks::<0x{}{}>({b})", picks[block] / block, picks[0] / block)
            }
            Shuffle::WithinBlocks | Shuffle::Anywhere if block == 4 => {
                format!("{a}.permute({picks:?})")
            }
            Shuffle::WithinBlocks | Shuffle::Anywhere => {
                format!("{a}.permute::<{}>()", binary(&picks, 4))
            }
        }
    }
}

pub(super) fn buffer_name(buffer: Buffer, program: &Program) -> String {
    match buffer {
        Buffer::Output if !program.in_place => "y".into(),
        Buffer::Input | Buffer::InputWords | Buffer::Output => "x".into(),
        Buffer::InputScale => SCALES[0].into(),
        Buffer::OutputScale => SCALES[1].into(),
        Buffer::Scratch(index) => format!("scratch{index}"),
        Buffer::Table(index) => format!("table{index}"),
    }
}

/// The shortest digits that read back as the same bits, unless clippy would refuse them.
pub(crate) fn literal(value: Rounded, precision: Precision) -> String {
    let (digits, bits) = if precision == Precision::F32 {
        (format!("{:?}", value.get() as f32), (value.get() as f32).to_bits().into())
    } else {
        (format!("{:?}", value.get()), value.get().to_bits())
    };
    if resembles_a_named_constant(value.get().abs(), digits.trim_start_matches('-')) {
        format!("{precision}::from_bits({bits:#x} /* {digits} */)")
    } else {
        digits
    }
}

/// Whether these are the leading digits of a constant in `core`, rounded or cut off.
fn resembles_a_named_constant(value: f64, digits: &str) -> bool {
    use std::f64::consts::*;
    const SINGLE: [f64; 9] =
        [E, LN_2, LN_10, LOG2_E, LOG2_10, LOG10_E, LOG10_2, SQRT_2, FRAC_1_SQRT_2];
    const OF_PI: [f64; 7] = [TAU, PI, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8];
    const OVER_PI: [f64; 3] = [FRAC_1_PI, FRAC_2_PI, FRAC_2_SQRT_PI];
    let slack = 0.1_f64.powi(digits.len() as i32 - 2).max(1e-7);
    let mut named = SINGLE.iter().chain(&OF_PI).chain(&OVER_PI);
    digits.len() > 3 && named.any(|constant| (value - constant).abs() < slack)
}
