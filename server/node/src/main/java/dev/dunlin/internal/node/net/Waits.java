package dev.dunlin.internal.node.net;

/** Waits that shutting down cannot skip. */
public final class Waits {
    private Waits() {}

    /** A call that blocks, and can be made again. */
    public interface Wait {
        void await() throws InterruptedException;
    }

    /** Waits to the end, and then restores any interrupt. */
    public static void uninterruptibly(Wait wait) {
        boolean interrupted = false;
        while (true) {
            try {
                wait.await();
                break;
            } catch (InterruptedException interrupt) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
