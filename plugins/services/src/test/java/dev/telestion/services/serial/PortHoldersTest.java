package dev.telestion.services.serial;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortHoldersTest {
  @TempDir private Path folder;

  @Test
  void aProgramThatTakesNoLockIsFoundForAsLongAsItHoldsThePort() throws Exception {
    Path device = Files.createFile(folder.resolve("ttyUSB0")).toRealPath();
    PortHolders holders = new PortHolders(folder);
    Process rigctld = new ProcessBuilder("cat").redirectOutput(device.toFile()).start();

    assertThat(holders.of(device)).contains(String.valueOf(rigctld.pid()));
    rigctld.destroy();
    rigctld.waitFor();
    assertThat(holders.of(device)).isEmpty();
  }

  @Test
  void aLockFileCountsOnlyWhileItsProcessLives() throws Exception {
    Path device = Files.createFile(folder.resolve("ttyUSB0")).toRealPath();
    PortHolders holders = new PortHolders(folder);
    Process minicom = new ProcessBuilder("cat").start();
    Files.writeString(
        folder.resolve("LCK..ttyUSB0"), "%10d minicom ada\n".formatted(minicom.pid()));

    assertThat(holders.of(device)).contains(String.valueOf(minicom.pid()));
    minicom.destroy();
    minicom.waitFor();
    assertThat(holders.of(device)).isEmpty();
  }
}
