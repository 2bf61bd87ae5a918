package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class AliasDurabilityTest {
    private final FakeDisk disk = new FakeDisk();
    private final SplittableRandom random = new SplittableRandom(1);

    private static String aliasesOn(FakeDisk disk) {
        try (Rig rig = new Rig(disk, Rig.MANUAL)) {
            return rig.engine.aliases().encode();
        }
    }

    /** Cuts the power at every step of a change. */
    private void assertAtomic(Rig rig, String after, Supplier<CompletableFuture<?>> change) {
        String before = rig.engine.aliases().encode();
        List<FakeDisk> cuts = new ArrayList<>();
        disk.beforeStep = () -> cuts.add(disk.afterPowerCut(random));
        rig.steps.await(change.get());
        disk.beforeStep = () -> {};
        for (FakeDisk cut : cuts) {
            String found = aliasesOn(cut);
            assertTrue(found.equals(before) || found.equals(after), found);
        }
        assertEquals(after, rig.engine.aliases().encode());
        assertEquals(after, aliasesOn(disk.afterPowerCut(random)));
    }

    @Test
    void aPowerCutLeavesAllOfAChangeOrNoneAndANewIndexInheritsNoAlias() {
        try (Rig rig = new Rig(disk, Rig.MANUAL)) {
            Engine engine = rig.engine;
            assertAtomic(rig, "", () -> engine.create("b", IndexOptions.defaults()));
            assertAtomic(
                    rig,
                    "x=books= y=b=",
                    () -> engine.changeAliases(List.of(AliasChange.set("x", "books"), AliasChange.set("y", "b"))));
            assertAtomic(
                    rig,
                    "x=b,books=b",
                    () -> engine.changeAliases(List.of(AliasChange.write("x", "b"), AliasChange.drop("y"))));
            assertAtomic(rig, "x=books=", () -> engine.drop("b"));
            assertAtomic(rig, "x=books=", () -> engine.create("b", IndexOptions.defaults()));
        }
    }

    @Test
    void aFullDiskRefusesAChangeButNotTheDropOfAnAliasedIndex() {
        try (Rig rig = new Rig(disk, Rig.MANUAL)) {
            rig.steps.await(rig.engine.changeAliases(List.of(AliasChange.set("x", "books"))));
            disk.full = () -> true;
            var change = rig.engine.changeAliases(List.of(AliasChange.set("y", "books")));
            assertEquals(
                    DunlinException.Kind.STORAGE,
                    assertThrows(DunlinException.class, () -> rig.steps.await(change))
                            .kind());
            assertEquals("x=books=", rig.engine.aliases().encode());
            rig.steps.await(rig.engine.drop("books"));
            disk.full = () -> false;
            assertEquals("", aliasesOn(disk.afterKill()));
        }
    }

    @Test
    void aDamagedFileIsNamedAndNeverTakenForNoAliases() {
        try (Rig rig = new Rig(disk, Rig.MANUAL)) {
            rig.steps.await(rig.engine.changeAliases(List.of(AliasChange.set("x", "books"))));
        }
        disk.bytes("_aliases", "aliases").array()[17] ^= 1;
        DunlinException failure = assertThrows(DunlinException.class, () -> aliasesOn(disk));
        assertEquals(DunlinException.Kind.CORRUPT, failure.kind());
        assertTrue(failure.getMessage().contains("_aliases"), failure.getMessage());
    }
}
