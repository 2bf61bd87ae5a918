package dev.dunlin;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds the packages to the rules that the architecture page states. */
class ArchitectureTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.dunlin");

    @Test
    void packagesDependOneWay() {
        slices().matching("dev.(**)").should().beFreeOfCycles().check(CORE);
    }

    @Test
    void queriesSeeTiersOnlyThroughTheSegmentInterfaces() {
        noClasses()
                .that()
                .resideInAnyPackage("..query", "..match", "..search")
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                        "..internal.live",
                        "..internal.fast",
                        "..internal.compact",
                        "..internal.sealed",
                        "..internal.cache",
                        "..internal.postings",
                        "..internal.io"))
                .check(CORE);
    }

    @Test
    void luceneOnlyAnalyzesText() {
        confine("org.apache.lucene..", "..internal.analysis");
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.lucene.index..",
                        "org.apache.lucene.codecs..",
                        "org.apache.lucene.search..",
                        "org.apache.lucene.store..")
                .check(CORE);
    }

    @Test
    void onlyTheKernelsNeedTheVectorModule() {
        confine("jdk.incubator.vector..", "..internal.simd");
    }

    @Test
    void chronicleBytesOnlyEncodesFiles() {
        confine("net.openhft..", "..internal.io", "..internal.log");
    }

    @Test
    void theSupportedApiShowsNoInternalType() {
        List<JavaClass> shown = CORE.stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .filter(resideInAPackage("dev.dunlin.internal.."))
                .toList();
        assertEquals(List.of(), shown);
    }

    private static void confine(String library, String... users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(users)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(CORE);
    }
}
