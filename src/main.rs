/// A reply makes thousands of small allocations, in a heap that sled has scattered.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    lineclear::main()
}
