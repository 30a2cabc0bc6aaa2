"""The release number that results and stored scenarios carry."""

VERSION = "0.3.0"
