//! Slices that end, or start, against memory that faults when touched.

use std::ptr::null_mut;

/// Readable and writable pages between two that are neither.
pub struct Guarded {
    mapping: *mut u8,
    page: usize,
    bytes: usize,
}

impl Guarded {
    /// Room for at least `bytes`.
    pub fn new(bytes: usize) -> Self {
        use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};
        // SAFETY: the mapping is new, and the pages that are opened lie inside it.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let bytes = bytes.next_multiple_of(page);
            let flags = MAP_PRIVATE | MAP_ANON;
            let mapping = libc::mmap(null_mut(), bytes + 2 * page, PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.byte_add(page), bytes, PROT_READ | PROT_WRITE), 0);
            Guarded { mapping: mapping.cast(), page, bytes }
        }
    }

    /// A copy of `values` that touches the guard after it, or else the one before it.
    pub fn place<T: Copy>(&mut self, values: &[T], at_end: bool) -> &mut [T] {
        let spare = self.bytes.checked_sub(size_of_val(values)).expect("room for the values");
        // SAFETY: the range is inside the open pages, which `self` lends exclusively. It is aligned
        // because it is a whole number of values away from the edge of a page.
        unsafe {
            let first = self.mapping.add(self.page + if at_end { spare } else { 0 }).cast::<T>();
            first.copy_from_nonoverlapping(values.as_ptr(), values.len());
            std::slice::from_raw_parts_mut(first, values.len())
        }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: it is the whole mapping, and nothing borrows it any more.
        unsafe { libc::munmap(self.mapping.cast(), self.bytes + 2 * self.page) };
    }
}
