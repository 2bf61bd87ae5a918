package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.json.JsonOutput.object;

import dev.dunlin.internal.base.util.ExtendedJson;
import dev.dunlin.internal.base.util.GeneratedIds;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.http.HeldBytes;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Reply.Refusal;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** Writes JSON Lines a batch at a time, as they arrive, and keeps the score. The request's thread owns it. */
final class BulkWrite {
    /** Enough to make the sync a small part of a batch's time. */
    static final int BATCH_BYTES = 2 << 20;

    private static final int LISTED_REJECTIONS = 100;

    private final List<String> keyNames;
    private final Set<String> declared;
    private final @Nullable Function<Document, Write> updater;
    private final Consumer<WriteBatch> writer;
    private List<Long> lines = new ArrayList<>();
    private final TreeMap<Long, DunlinException> firstRejections = new TreeMap<>();
    private WriteBatch batch = new WriteBatch();
    private @Nullable GeneratedIds generated;
    private boolean rewritten;
    private long indexed;
    private long rejected;
    private long sequence;

    /** The first line that may be neither durable nor rejected. */
    private long unsettledLine = 1;

    /** With an updater, the lines are changes to documents. The writer returns once a batch is durable. */
    BulkWrite(
            List<String> keyNames,
            Set<String> declared,
            @Nullable Function<Document, Write> updater,
            long sequence,
            Consumer<WriteBatch> writer) {
        this.keyNames = keyNames;
        this.declared = declared;
        this.updater = updater;
        this.sequence = sequence;
        this.writer = writer;
    }

    void add(HeldBytes line, long number) {
        if (JsonRecord.isBlank(line.array(), line.length())) {
            return;
        }
        try {
            JsonRecord record = JsonRecord.ofLine(line.array(), line.length(), keyNames);
            if (updater != null) {
                batch.add(updater.apply(record.toDocument(declared)));
            } else if (record.hasKey() || !keyNames.equals(GeneratedIds.KEY_NAMES)) {
                record.putInto(batch, declared);
            } else {
                generated = generated == null ? GeneratedIds.random() : generated;
                record.putInto(batch, generated, number);
            }
            rewritten |= record.wasRewritten();
            lines.add(number);
        } catch (DunlinException fault) {
            reject(number, fault);
        }
        if (batch.bytes() >= BATCH_BYTES) {
            flush();
            unsettledLine = number + 1;
        }
    }

    private void flush() {
        while (batch.size() > 0) {
            writer.accept(batch);
            WriteBatch sent = batch;
            List<Long> sentLines = lines;
            batch = new WriteBatch();
            lines = new ArrayList<>();
            sent.errors().forEach((record, fault) -> {
                if (sent.isDeferred(record)) {
                    batch.addFrom(sent, record);
                    lines.add(sentLines.get(record));
                } else {
                    reject(sentLines.get(record), fault);
                }
            });
            indexed += sent.size() - sent.errors().size();
            sequence = sent.sequence();
        }
    }

    /** The index's rejections come later than the parser's, so the first lines are known only at the end. */
    private void reject(long line, DunlinException fault) {
        rejected++;
        firstRejections.put(line, fault);
        if (firstRejections.size() > LISTED_REJECTIONS) {
            firstRejections.pollLastEntry();
        }
    }

    Reply finish() {
        flush();
        if (rejected == 0) {
            return Reply.json(HttpStatus.OK_200, score());
        }
        String message = rejected + " of " + (indexed + rejected) + " records " + (rejected == 1 ? "was" : "were")
                + " rejected, and the rest are durable";
        return Reply.of(new Refusal(HttpStatus.UNPROCESSABLE_ENTITY_422, ErrorCode.BAD_DOCUMENT, message), score());
    }

    /** Says how far the writes got before a failure. After a damaged body, all of it must be sent again. */
    Reply abandon(RequestFailure failure, boolean damaged) {

        Map<String, Object> score = score();
        score.put("resumeAtLine", damaged ? 1 : unsettledLine);
        return Reply.of(failure, score);
    }

    private Map<String, Object> score() {
        List<Object> rejections = new ArrayList<>();
        firstRejections.forEach((line, fault) -> rejections.add(
                object("line", line, "code", RequestFailure.codeOf(fault.kind()), "message", fault.getMessage())));
        Map<String, Object> score =
                object("indexed", indexed, "rejected", rejected, "sequence", sequence, "rejections", rejections);
        List<String> notes = new ArrayList<>(rewritten ? List.of(ExtendedJson.NOTE) : List.of());
        if (generated != null && generated.count() > 0) {
            score.put("idPrefix", generated.prefix());
            notes.add(generated.note("the parameter id-field"));
        }
        if (!notes.isEmpty()) {
            score.put("notes", notes);
        }
        return score;
    }
}
