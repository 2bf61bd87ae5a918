package dev.dunlin.internal.cli.command;

/** Runs an action, on a thread of its own, if the process is told to stop before this is closed. */
final class OnSignal implements AutoCloseable {
    private final Thread hook;

    OnSignal(Runnable action) {
        hook = new Thread(action, "dunlin-stop");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException _) {
            // The signal has come, and the action is under way.
        }
    }
}
