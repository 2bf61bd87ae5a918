package dev.dunlin.internal.segment;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DeletionsTest {
    @Test
    void everyBuiltSetKeepsItsDocumentsWhileEditingGoesOn() {
        Random random = new Random(5);
        Map<Deletions, BitSet> built = new HashMap<>();
        BitSet model = new BitSet();
        Deletions.Editor editor = Deletions.NONE.edit();
        for (int step = 0; step < 3000; step++) {
            int document = random.nextInt(1 + step * 60);
            assertEquals(!model.get(document), editor.delete(document));
            model.set(document);
            if (random.nextInt(40) == 0) {
                built.put(editor.build(), (BitSet) model.clone());
                editor = random.nextBoolean() ? editor : editor.build().edit();
            }
        }
        built.put(Deletions.NONE, new BitSet());
        built.forEach((deletions, expected) -> {
            BitSet actual = new BitSet();
            for (int document = deletions.next(0); document >= 0; document = deletions.next(document + 1)) {
                assertTrue(deletions.contains(document));
                actual.set(document);
            }
            assertEquals(expected, actual);
            assertEquals(expected.cardinality(), deletions.count());
        });
    }
}
