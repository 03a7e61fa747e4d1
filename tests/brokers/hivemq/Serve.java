// Usage: java -cp 'lib/*' Serve.java FOLDER. The broker reads FOLDER/config.xml.
import com.hivemq.embedded.EmbeddedHiveMQ;
import java.nio.file.Path;

public class Serve {
    public static void main(String[] arguments) {
        Path folder = Path.of(arguments[0]);
        EmbeddedHiveMQ.builder()
                .withConfigurationFolder(folder)
                .withDataFolder(folder.resolve("data"))
                .withExtensionsFolder(folder.resolve("extensions"))
                .build()
                .start()
                .join();
    }
}
