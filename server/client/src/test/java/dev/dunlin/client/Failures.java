package dev.dunlin.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/** Assertions on failed calls. */
final class Failures {
    /** What a failure lets the caller do. */
    enum Verdict {
        RETRYABLE,
        OUTCOME_UNKNOWN,
        FINAL
    }

    private Failures() {}

    static ClientException assertFails(ErrorKind kind, Verdict verdict, CompletableFuture<?> call) {
        ClientException failure = assertInstanceOf(
                ClientException.class,
                assertThrows(CompletionException.class, call::join).getCause());
        assertEquals(kind, failure.kind(), failure.getMessage());
        assertEquals(verdict == Verdict.RETRYABLE, failure.retryable(), failure.getMessage());
        assertEquals(verdict == Verdict.OUTCOME_UNKNOWN, failure.outcomeUnknown(), failure.getMessage());
        return failure;
    }

    /** Makes a blocking call on a thread of its own, so that the test can play the server. */
    static <T> CompletableFuture<T> aside(Supplier<T> call) {
        return CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
    }
}
