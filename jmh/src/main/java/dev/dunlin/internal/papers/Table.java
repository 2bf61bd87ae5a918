package dev.dunlin.internal.papers;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One study's figures, with a column for the text and one for each corpus. */
final class Table {
    private final Study study;
    private final Map<String, List<Figure>> columns = new LinkedHashMap<>();

    Table(Study study) {
        this.study = study;
    }

    Study study() {
        return study;
    }

    void add(String corpus, List<Figure> figures) {
        columns.put(corpus, figures);
    }

    String markdown() {
        StringBuilder text = new StringBuilder("## " + study.title() + "\n\n");
        text.append("| | the text | ").append(String.join(" | ", columns.keySet()));
        text.append(" |\n| --- |").append(" ---: |".repeat(1 + columns.size())).append('\n');
        List<Figure> first = columns.values().iterator().next();
        for (int row = 0; row < first.size(); row++) {
            List<String> cells = new ArrayList<>(
                    List.of(first.get(row).name(), first.get(row).published()));
            for (List<Figure> column : columns.values()) {
                cells.add(column.get(row).ours());
            }
            text.append("| ").append(String.join(" | ", cells)).append(" |\n");
        }
        return text + "\n" + study.remarks().strip() + "\n\n";
    }
}
