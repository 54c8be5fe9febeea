package dev.polydex.spring.autoconfigure;

import dev.polydex.Durability;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How the store is opened. The folder is text, as Spring would look for a relative {@code Path} on
 * the class path first.
 *
 * @param folder Folder of the store, on a local disk. It is created if it is missing.
 * @param durability What a commit must survive.
 * @param readOnly Whether to open the store only for reading, beside a process that writes it.
 * @param temporary Whether to open an empty store that is deleted at the end, as for a test. The
 *     other properties are then ignored.
 */
@ConfigurationProperties("polydex")
record PolydexProperties(
    @Nullable String folder,
    @DefaultValue("full") Durability durability,
    @DefaultValue("false") boolean readOnly,
    @DefaultValue("false") boolean temporary) {}
