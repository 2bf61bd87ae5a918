package dev.dunlin.internal.node.http;

import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;

/** What a route asks of a request's token, on a server that has tokens. */
public enum Need {
    /** The reply is the same on every server, or says only whether it is up. A wrong token is still refused. */
    NOTHING,
    ANY_TOKEN,
    /** This right and the next two are those on the index in the path. */
    READ,
    WRITE,
    ADMIN,
    READ_EVERYWHERE;

    void check(Grant grant, String index) {
        switch (this) {
            case NOTHING, ANY_TOKEN -> {}
            case READ -> check(grant, Right.READ, index);
            case WRITE -> check(grant, Right.WRITE, index);
            case ADMIN -> check(grant, Right.ADMIN, index);
            case READ_EVERYWHERE -> {
                if (!grant.allowsEverywhere(Right.READ)) {
                    throw Refusal.forbidden(grant.refusalEverywhere(Right.READ));
                }
            }
        }
    }

    private static void check(Grant grant, Right right, String index) {
        if (!grant.allows(right, index)) {
            throw Refusal.forbidden(grant.refusal(right, index));
        }
    }
}
