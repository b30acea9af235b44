//! The little that a program needs on a bare processor.
#![no_std]

/// Defines the entry point, which calls `$step` for ever, and the panic handler.
#[macro_export]
macro_rules! repeat {
    ($step:expr) => {
        #[unsafe(no_mangle)]
        extern "C" fn _start() -> ! {
            loop {
                $step;
            }
        }

        #[panic_handler]
        fn halt(_: &core::panic::PanicInfo) -> ! {
            loop {}
        }
    };
}
