package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.index.engine.Model.Change;
import dev.dunlin.internal.index.writer.Tuning;
import dev.dunlin.internal.index.writer.Tuning.TierPolicy;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Durability;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Tier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * One seeded life of a data folder on a {@link FakeDisk}: random writes, loads, declarations, rebuilds, merges, creates, drops and restarts, with
 * the agents' steps interleaved at random. Before every change to the disk, a copy of it loses power and is recovered.
 */
final class Simulation {
    private static final int IDS = 24;
    private static final List<String> NAMES = List.of("one", "two");

    /** The states that an index has gone through or been asked to, in order. Null means that it does not exist. */
    private static final class History {
        final List<Model> states = new ArrayList<>(Collections.singletonList(null));

        /** The first state that a power cut may leave. */
        int durable;

        /** The last state that was acknowledged. */
        int acknowledged;

        /** The id and JSON that readers have seen under each version. */
        final Map<Long, Map.Entry<String, String>> versions = new TreeMap<>();

        int propose(Model state) {
            states.add(state);
            return states.size() - 1;
        }

        void settleOn(Model state) {
            acknowledged = propose(state);
            durable = acknowledged;
        }

        void assertAllows(Model found, boolean powerCut, String when) {
            List<Model> allowed = states.subList(powerCut ? durable : acknowledged, states.size());
            assertTrue(allowed.contains(found), () -> when + ": found " + found + " but expected one of " + allowed);
        }
    }

    private final SplittableRandom random;
    private final Tuning tuning;
    private final boolean faults;
    private final Searcher searcher = new Searcher();
    private final Map<String, History> histories = new TreeMap<>();

    /** The engine catches what its disk and callbacks throw, so findings made there wait here. */
    private final List<Throwable> findings = new ArrayList<>();

    private FakeDisk disk = new FakeDisk();
    private Steps steps;
    private Engine engine;
    private boolean faulted;
    private int crashes;

    /** The step at which the disk fills, in a life without crashes and restarts; or -1. */
    private int fillingStep = -1;

    private int diskSteps;
    private boolean full;
    private boolean calm;

    Simulation(long seed, Durability durability, boolean faults) {
        this.random = new SplittableRandom(seed);
        this.faults = faults;
        // In some runs segments move to the compact tier by themselves. A cache would bring a thread of its own.
        TierPolicy tiers = new TierPolicy(Long.MAX_VALUE, seed % 3 == 0 ? seed % 2 * 3000 : Long.MAX_VALUE, () -> 0);
        this.tuning = new Tuning(
                durability,
                64 << 20,
                random.nextInt(500, 2000),
                300,
                1 << 10,
                random.nextInt(2000, 20_000),
                0,
                tiers,
                seed % 5 == 2 ? 1_000_000_000 : 0,
                seed % 4 == 1 ? 1 << 20 : random.nextInt(20, 120),
                2);
        NAMES.forEach(name -> histories.put(name, new History()));
    }

    /** Returns the number of crashes that were recovered from. */
    int run(int operations) {
        open();
        for (int i = 0; i < operations && findings.isEmpty(); i++) {
            operate(NAMES.get(random.nextInt(4) / 3));
        }
        if (fillingStep >= 0) {
            disk.beforeStep = () -> {};
            steps.settle();
            resume();
            histories.forEach((name, history) -> {
                if (history.states.getLast() != null) {
                    submit(engine.index(name), history, List.of(Change.randomPut(random, IDS)));
                    steps.settle();
                    assertEquals(history.states.getLast(), read(engine, name), "the last write");
                }
            });
        }
        close();
        if (!findings.isEmpty()) {
            throw new AssertionError(findings.getFirst());
        }
        return crashes;
    }

    /** Lives with a disk that fills at one step, and is freed some time later. Returns false if it has no such step. */
    boolean runFillingAt(int step, int operations) {
        fillingStep = step;
        disk.full = () -> full;
        run(operations);
        return diskSteps > step;
    }

    private void beforeStep() {
        if (fillingStep < 0) {
            noting(() -> crash(disk, random.nextInt(20) == 0));
        } else if (diskSteps++ == fillingStep) {
            full = true;
            faulted = true;
        }
    }

    /** Lets some attempts meet the fault, removes it, and expects every index to take writes again within seconds. */
    private void resume() {
        for (int i = random.nextInt(3); i > 0; i--) {
            steps.pass(1);
            histories.forEach((name, history) -> {
                if (engine.find(Model.utf8(name), 0, name.length()) != null) {
                    history.assertAllows(read(engine, name), false, "during the fault");
                }
            });
        }
        full = false;
        calm = true;
        steps.pass(1);
        steps.pass(1);
        calm = false;
        faulted = false;
        assertEquals(Map.of(), engine.writeFailures());
        assertEquals(Map.of(), engine.failures());
        histories.forEach((name, history) -> {
            Model found = read(engine, name);
            history.assertAllows(found, false, "after resuming");
            history.acknowledged = history.propose(found);
        });
    }

    private void open() {
        disk.beforeStep = this::beforeStep;
        steps = new Steps(random.nextLong());
        faulted = false;
        engine = Engine.open(disk, tuning, steps, steps);
        histories.forEach((name, history) -> {
            Model found = read(engine, name);
            history.assertAllows(found, false, "after a restart");
            // What has been visible must last.
            history.settleOn(found);
        });
        if (faults) {
            disk.full = this::fault;
            disk.failSync = this::fault;
        }
    }

    private boolean fault() {
        boolean fails = !calm && random.nextInt(80) == 0;
        faulted |= fails;
        return fails;
    }

    private void close() {
        failingOnlyByFault(engine::close);
        assertEquals(0, disk.retriedSyncs, "syncs of a file after one had failed");
        assertEquals(0, disk.openFiles, "open files");
        assertEquals(0, engine.liveBytes(), "live bytes");
    }

    private void operate(String name) {
        History history = histories.get(name);
        int choice = random.nextInt(100);
        if (choice < (faulted ? 20 : 3)) {
            recover();
        } else if (history.states.getLast() == null) {
            if (!faulted) {
                history.versions.clear();
                change(history, Model.EMPTY, () -> steps.await(engine.create(name, IndexOptions.defaults())));
            }
        } else if (engine.find(Model.utf8(name), 0, name.length()) == null) {
            assertTrue(faulted, "the index is gone");
        } else if (choice < 45) {
            List<Change> changes = history.states.getLast().typed(Change.randomBatch(random, IDS));
            submit(
                    engine.index(name),
                    history,
                    changes.stream()
                            .map(change -> withCondition(change, history))
                            .toList());
        } else if (choice < 48) {
            List<Change> puts = history.states
                    .getLast()
                    .typed(Stream.generate(() -> Change.randomPut(random, IDS))
                            .limit(random.nextInt(1, 9))
                            .toList());
            change(history, history.states.getLast().after(puts), () -> Model.load(engine, engine.index(name), puts));
        } else if (choice < 50) {
            var _ = engine.merge(engine.index(name), random.nextInt(3) == 0 ? Tier.COMPACT : Tier.FAST);
        } else if (choice < 51) {
            change(history, null, () -> steps.await(engine.drop(name)));
        } else if (choice < 54) {
            passTime(history);
        } else if (choice < 56) {
            Model next = history.states.getLast().withTag();
            change(history, next, () -> steps.await(engine.declare(engine.index(name), next.schema())));
        } else if (choice < 59) {
            rebuild(engine.index(name), choice == 58 && random.nextBoolean());
        } else {
            steps.step();
            assertEquals(history.states.get(history.acknowledged), read(engine, name), "the readers' view");
        }
    }

    /** No document changes by it, and each reading checks that the postings fit the analyzer of their snapshot. */
    private void rebuild(IndexHandle index, boolean cancelling) {
        String analyzer = random.nextBoolean() ? "english" : "standard";
        float k1 = random.nextInt(1, 3);
        var _ = cancelling
                ? engine.cancelRebuild(index)
                : engine.rebuild(
                        index, options -> options.withAnalyzer(analyzer).withK1(k1), Map.of());
    }

    /** Has some writes require that their id is new, that it exists, or a version that it has or once had. */
    private Change withCondition(Change change, History history) {
        List<Model.Condition> conditions = new ArrayList<>(
                List.of(new Model.Condition(Versions.ABSENT, null), new Model.Condition(Versions.PRESENT, null)));
        history.versions.forEach((version, document) -> {
            if (document.getKey().equals(change.id())) {
                conditions.add(new Model.Condition(version, document.getValue()));
            }
        });
        return random.nextInt(3) > 0 ? change : change.onlyIf(conditions.get(random.nextInt(conditions.size())));
    }

    private void change(History history, Model next, Runnable action) {
        int state = history.propose(next);
        if (failingOnlyByFault(action)) {
            history.acknowledged = state;
            history.durable = state;
        } else {
            // Only a recovery shows whether it took effect.
            recover();
        }
    }

    private void submit(IndexHandle index, History history, List<Change> changes) {
        Model before = history.states.getLast();
        int state = history.propose(before.after(changes));
        assertTrue(engine.submit(
                index,
                Model.batch(changes),
                batch -> noting(() -> {
                    if (batch.failure() == null) {
                        assertEquals(state - 1, history.acknowledged, "a batch succeeded after one that failed");
                        before.assertResults(changes, batch);
                        history.acknowledged = state;
                        history.durable = tuning.durability() == Durability.SYNC ? state : history.durable;
                    } else {
                        assertTrue(faulted, batch.failure().getMessage());
                    }
                })));
    }

    private void passTime(History history) {
        steps.settle();
        if (!faulted) {
            steps.pass(random.nextBoolean() ? 1 : 200);
        }
        if (!faulted) {
            history.durable = history.acknowledged;
        }
    }

    private void recover() {
        if (fillingStep >= 0 || (faulted && random.nextInt(4) > 0)) {
            steps.settle();
            if (faulted) {
                resume();
            }
        } else {
            restart();
        }
    }

    private void restart() {
        if (random.nextBoolean()) {
            close();
            disk = disk.afterKill();
        } else {
            FakeDisk killed = disk.afterKill();
            List<int[]> marks = histories.values().stream()
                    .map(h -> new int[] {h.durable, h.acknowledged})
                    .toList();
            disk.beforeStep = () -> {};
            close();
            // The close only freed the engine's memory: the new process sees nothing of it.
            for (int i = 0; i < marks.size(); i++) {
                histories.get(NAMES.get(i)).durable = marks.get(i)[0];
                histories.get(NAMES.get(i)).acknowledged = marks.get(i)[1];
            }
            disk = killed;
        }
        open();
    }

    /** Recovers a copy of the disk that has lost power, and if asked cuts the power at each step of that as well. */
    private void crash(FakeDisk original, boolean again) {
        crashes++;
        FakeDisk copy = original.afterPowerCut(random);
        if (again) {
            copy.beforeStep = () -> noting(() -> crash(copy, false));
            try (Engine reader = Rig.openReadOnly(original.afterKill())) {
                histories.forEach(
                        (name, history) -> history.assertAllows(read(reader, name), original != disk, "read-only"));
            }
        }
        Steps copySteps = new Steps(0);
        // Nothing is due under this tuning, so the close is quick.
        Tuning resting = Rig.tuning(Durability.SYNC, 64 << 20, 1 << 20, 1 << 20, 0, 0);
        try (Engine recovered = Engine.open(copy, resting, copySteps, copySteps)) {
            histories.forEach(
                    (name, history) -> history.assertAllows(read(recovered, name), true, "after a power cut"));
        }
    }

    private Model read(Engine from, String name) {
        if (!from.indexNames().contains(name)) {
            return null;
        }
        if (from == engine && tuning.durability() == Durability.SYNC) {
            assertVersionsKeepTheirMeaning(from.index(name), histories.get(name).versions);
        }
        return Model.of(from.index(name), searcher);
    }

    private static void assertVersionsKeepTheirMeaning(IndexHandle index, Map<Long, Map.Entry<String, String>> seen) {
        long offset = Versions.offset(CommitFile.read(index.directory()).identity(), Bookmarks.NONE);
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        try (Scan scan = new Scan(index)) {
            while (scan.next(id, json)) {
                // No two puts have the same JSON.
                Map.Entry<String, String> document = Map.entry(id.toString(), json.toString());
                assertEquals(seen.computeIfAbsent(offset + scan.serial(), _ -> document), document);
                assertEquals(1, Collections.frequency(seen.values(), document), () -> "versions of " + document);
            }
        }
    }

    private boolean failingOnlyByFault(Runnable action) {
        try {
            action.run();
            return true;
        } catch (DunlinException e) {
            if (!faulted || e.kind() != DunlinException.Kind.STORAGE) {
                throw e;
            }
            return false;
        }
    }

    private void noting(Runnable check) {
        try {
            check.run();
        } catch (RuntimeException | AssertionError e) {
            findings.add(e);
        }
    }
}
