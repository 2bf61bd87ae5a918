package dev.dunlin.internal.indexing;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The trials of a run, as a table and as raw rows. */
record Results(List<Trial> trials) {
    /** Speed is against the fastest Lucene on as many cores. Size is against the smallest. */
    String table() {
        StringBuilder table = new StringBuilder("""
                | cores | engine | median, s | range, s | speed | documents | MB | size |
                | ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: |
                """);
        for (Entrant entrant : trials.stream().map(Trial::entrant).distinct().toList()) {
            List<Trial> own = of(entrant);
            List<Trial> peers = trials.stream()
                    .filter(trial ->
                            !trial.entrant().dunlin() && trial.entrant().cores() == entrant.cores())
                    .toList();
            double peerSeconds = peers.stream()
                    .mapToDouble(peer -> median(peer.entrant()))
                    .min()
                    .orElseThrow();
            double peerBytes = peers.stream().mapToLong(Trial::bytes).min().orElseThrow();
            table.append(String.format(
                    Locale.ROOT,
                    "| %d | %s | %.2f | %.2f to %.2f | %.2fx | %,d | %.1f | %.2fx |\n",
                    entrant.cores(),
                    entrant.engine(),
                    median(entrant),
                    own.getFirst().seconds(),
                    own.getLast().seconds(),
                    peerSeconds / median(entrant),
                    own.getFirst().documents(),
                    own.getFirst().bytes() / 1e6,
                    own.getFirst().bytes() / peerBytes));
        }
        return table.toString();
    }

    String rows() {
        StringBuilder rows = new StringBuilder("cores\tengine\tround\tseconds\tdocuments\tbytes\n");
        for (Trial trial : trials) {
            rows.append(String.format(
                    Locale.ROOT,
                    "%d\t%s\t%d\t%.3f\t%d\t%d\n",
                    trial.entrant().cores(),
                    trial.entrant().engine(),
                    trial.round(),
                    trial.seconds(),
                    trial.documents(),
                    trial.bytes()));
        }
        return rows.toString();
    }

    /** Returns an entrant's trials, quickest first. */
    private List<Trial> of(Entrant entrant) {
        return trials.stream()
                .filter(trial -> trial.entrant().equals(entrant))
                .sorted(Comparator.comparingDouble(Trial::seconds))
                .toList();
    }

    private double median(Entrant entrant) {
        List<Trial> own = of(entrant);
        return (own.get((own.size() - 1) / 2).seconds()
                        + own.get(own.size() / 2).seconds())
                / 2;
    }
}
