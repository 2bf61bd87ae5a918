package dev.dunlin.internal.protocol;

import dev.dunlin.internal.protocol.messages.FilteredSuggestDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import java.util.ArrayList;
import java.util.List;

/** What a {@code Suggest} or a {@code FilteredSuggest} asks for. */
public record SuggestMessage(List<String> filters, String field, String text, long limit) {
    /** Reads it, and points {@code index} at the index's name. */
    public static SuggestMessage read(Frame frame, WireBuffer index) {
        if (frame.type() == SuggestDecoder.TEMPLATE_ID) {
            SuggestDecoder message = frame.open(new SuggestDecoder());
            message.wrapIndex(index);
            String field = frame.text(message::wrapField);
            return new SuggestMessage(List.of(), field, frame.text(message::wrapText), message.maxSuggestions());
        }
        FilteredSuggestDecoder message = frame.open(new FilteredSuggestDecoder());
        var group = message.filters();
        SearchRequests.check(frame.checkGroup(group.count(), group.actingBlockLength(), 0), "filters");
        List<String> filters = new ArrayList<>();
        group.forEach(filter -> filters.add(frame.text(filter::wrapQuery)));
        message.wrapIndex(index);
        return new SuggestMessage(
                filters, frame.text(message::wrapField), frame.text(message::wrapText), message.maxSuggestions());
    }
}
