# Lets a user read more of each panel's topics, wherever it may read a panel's state. That keeps the
# prefix, and any narrowing to some nodes. A topic that the user's lines name already is left alone,
# even if the line denies it or is a comment.
#
# Reads a mosquitto ACL twice, and prints it with the lines added. Takes `user` and `topics`.

{
    line = $0
    sub(/^[ \t]+/, "", line)
    sub(/[ \t\r]+$/, "", line)
    count = split(line, words, /[ \t]+/)
    topic = words[count]
}

FNR == 1 || words[1] == "user" {
    is_ours = words[1] == "user" && count == 2 && words[2] == user
}

NR == FNR {
    if (is_ours && line ~ /^[# \t]*topic[ \t]/)
        named[topic] = 1
    next
}

{ print }

is_ours && line ~ /^topic[ \t]+((read|readwrite)[ \t]+)?[^ \t]+\/state$/ {
    sub(/state$/, "", topic)
    total = split(topics, levels, " ")
    for (i = 1; i <= total; i++)
        if (!named[topic levels[i]]++)
            print "topic read " topic levels[i]
}
