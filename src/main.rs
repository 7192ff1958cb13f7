// With the feature `python`, the library declares the same allocator.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: cplus2asp::Allocator = cplus2asp::Allocator;

fn main() -> std::process::ExitCode {
    cplus2asp::main()
}
