package dev.dunlin;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.recovery.Checker;
import dev.dunlin.model.CheckReport;
import dev.dunlin.model.DunlinException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Tells a read that failed on a damaged file from one that met a fault in the code. Any thread may use it. */
final class Diagnosis {
    /** A check reads the whole index, so each open index gets one at most. */
    private static final Map<IndexHandle, List<CheckReport.Problem>> CHECKED =
            Collections.synchronizedMap(new WeakHashMap<>());

    private Diagnosis() {}

    /** Returns what to throw for the failure of a read, which is that failure unless damage explains it. */
    static RuntimeException of(IndexHandle index, Throwable failure) {
        if (!(failure instanceof RuntimeException unchecked)) {
            // The JVM raises an InternalError when a mapped page cannot be read, and does not say of which file.
            return corrupt(
                    "a segment in " + index.directory().describe("")
                            + " was cut short or became unreadable while in use; a check will name it",
                    failure);
        }
        if (failure instanceof DunlinException) {
            return unchecked;
        }
        List<CheckReport.Problem> problems = CHECKED.computeIfAbsent(
                index, _ -> Checker.check(index.name(), index.directory()).problems());
        return problems.isEmpty() ? unchecked : corrupt(problems.getFirst().description(), failure);
    }

    private static DunlinException corrupt(String message, Throwable cause) {
        return new DunlinException(DunlinException.Kind.CORRUPT, message, cause);
    }
}
