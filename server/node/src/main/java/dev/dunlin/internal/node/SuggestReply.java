package dev.dunlin.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.SuggestReplyEncoder;
import dev.dunlin.model.Suggestion;
import java.util.List;

/** Encodes suggestions. */
public final class SuggestReply {
    private SuggestReply() {}

    public static void send(List<Suggestion> suggestions, ReplyBuffer replies) {
        SuggestReplyEncoder reply = replies.begin(new SuggestReplyEncoder());
        SuggestReplyEncoder.SuggestionsEncoder group = reply.suggestionsCount(suggestions.size());
        for (Suggestion suggestion : suggestions) {
            byte[] text = suggestion.text().getBytes(UTF_8);
            replies.require(
                    reply,
                    (long) SuggestReplyEncoder.SuggestionsEncoder.sbeBlockLength() + Wire.DATA_BYTES + text.length);
            group.next().documents(suggestion.documents()).putText(text, 0, text.length);
        }
        replies.end(reply);
    }
}
