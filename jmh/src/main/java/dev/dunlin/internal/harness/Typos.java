package dev.dunlin.internal.harness;

import java.util.Random;

/** The slips of a person who types. */
public final class Typos {
    private Typos() {}

    /** Swaps two neighbours in a text's last word, which has at least two letters. */
    public static String swapTwoLetters(String text, Random random) {
        char[] letters = text.toCharArray();
        int at = random.nextInt(text.lastIndexOf(' ') + 1, letters.length - 1);
        letters[at] = text.charAt(at + 1);
        letters[at + 1] = text.charAt(at);
        return new String(letters);
    }
}
