package dev.dunlin.internal.index;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The names of fields as one text, which is never empty.
 *
 * <pre>
 * list   count | (" " | the name's length in UTF-16 units | ":" | name)*      2 5:price 4:text
 * </pre>
 */
final class FieldList {
    private FieldList() {}

    static String of(Set<String> names) {
        return names.stream()
                .sorted()
                .map(name -> " " + name.length() + ":" + name)
                .collect(Collectors.joining("", Integer.toString(names.size()), ""));
    }

    static List<String> parse(String list) {
        List<String> names = new ArrayList<>();
        for (int at = list.indexOf(' '); at >= 0 && at < list.length(); ) {
            int start = list.indexOf(':', at) + 1;
            at = start + Integer.parseInt(list, at + 1, start - 1, 10);
            names.add(list.substring(start, at));
        }
        return names;
    }
}
