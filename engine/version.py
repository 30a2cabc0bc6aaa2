"""The release number that results and stored scenarios carry."""

VERSION = "0.2.0"
