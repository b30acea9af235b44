//! Tables of the kernels that exist for several radices.

use super::codelet::Size;
use core::ops::Index;

/// A kernel around a codelet.
pub struct RadixKernel<K> {
    pub radix: u8,
    pub(super) lanes: u8,
    pub run: K,
    pub size: Size,
}

/// A kernel for each of some radices, smallest first. Indexing is for a radix that it has offered.
pub struct ByRadix<K: 'static>(pub(super) &'static [RadixKernel<K>]);

impl<K> ByRadix<K> {
    #[inline(never)]
    pub fn get(&self, radix: usize) -> Option<&'static RadixKernel<K>> {
        self.0.iter().find(|kernel| usize::from(kernel.radix) == radix)
    }

    /// The radices that are factors of `n`.
    pub fn dividing(&self, n: usize) -> impl Iterator<Item = usize> + use<K> {
        self.0
            .iter()
            .map(|kernel| kernel.radix.into())
            .filter(move |&radix| n.is_multiple_of(radix))
    }
}

impl<K> Index<usize> for ByRadix<K> {
    type Output = RadixKernel<K>;

    fn index(&self, radix: usize) -> &RadixKernel<K> {
        self.get(radix).expect("the radix was offered")
    }
}

/// A [`ByRadix`] of the listed radices.
///
/// # Safety
/// As for `entry!`.
macro_rules! by_radix {
    ($codelet:path, $module:ident::$kernel:ident $(<$variant:literal>)?, $job:tt, $radices:tt) => {
        by_radix!(@each $codelet, $module::$kernel ($($variant)?), $job, $radices)
    };
    (@each $codelet:path, $module:ident::$kernel:ident $variant:tt, $job:tt, [$($radix:literal)*]) => {
        ByRadix(const {
            &[$(RadixKernel {
                radix: $radix,
                lanes: V::LANES as u8,
                run: by_radix!(@entry by_radix!(@name $module::$kernel $variant $radix), $job),
                size: <Radix<$radix> as $codelet>::SIZE,
            }),*]
        })
    };
    (@entry $kernel:expr, unchecked) => { entry!(unchecked $kernel) };
    (@entry $kernel:expr, ($job:ty)) => { entry!($kernel, $job) };
    (@name $module:ident::$kernel:ident ($($variant:literal)?) $radix:literal) => {
        $module::$kernel::<V, $radix $(, $variant)?>
    };
}
